"""Settings of the cross-firm layers: calibration, evaluation and the data checks."""

from typing import Literal, Self

from pydantic import Field, model_validator

from edp_warehouse.settings.section import Day, Positive, Section, Share

BUILT_IN_GROUPINGS = ("industry_size", "industry", "size", "all")


class Calibration(Section):
    agency: list[str] = Field(
        [], description="Agencies to fit to; the first is evaluated. Empty: the one that rates most firms."
    )
    preferred_agency: str | None = Field(
        None, description="The agency to fit to if calibration.agency is empty and it rates any firm."
    )
    split_date: Day | None = Field(
        None, description="Last day of the first half. Unset: the middle of each model's rated sample."
    )
    apply_period: Literal["first_half", "second_half", "full"] = Field(
        "first_half", description="Period whose rho is applied: first_half, second_half or full."
    )
    apply_groupings: list[str] = Field(
        list(BUILT_IN_GROUPINGS), description="Groupings whose rho is applied, first choice first."
    )
    group_by: list[str] = Field([], description="Extra columns of the firms input to fit rho by.")
    min_rows: int = Field(30, ge=1, description="Rated rows a segment needs for its own rho to be applied.")
    rho_min: float = Field(0.01, gt=0, le=1, description="Lowest rho on the grid, which ends at 1.")
    rho_step: float = Field(0.01, ge=0.001, le=0.5, description="Step of the grid of rho.")
    refine: bool = Field(True, description="Refine rho between the grid's points.")
    size_cuts: list[Positive] = Field([], description="Market caps between size classes. Empty: quartiles.")
    size_cuts_currency: str | None = Field(
        None, description="Currency of size_cuts; firms in any other get quartiles. Unset: every firm."
    )
    size_cut_starts_class: bool = Field(
        True, description="A market cap exactly on a cut belongs to the larger class."
    )
    size_basis: Literal["firm_mean", "row"] = Field(
        "firm_mean",
        description="Class a firm by its mean market cap (firm_mean) or each row by its own (row).",
    )

    @model_validator(mode="after")
    def _groupings_exist(self) -> Self:
        if taken := set(self.group_by) & set(BUILT_IN_GROUPINGS):
            raise ValueError(f"calibration.group_by needs no {min(taken)!r}: it is always fitted")
        if unknown := set(self.apply_groupings) - {*BUILT_IN_GROUPINGS, *self.group_by}:
            raise ValueError(
                f"calibration.apply_groupings names {min(unknown)!r}, which is neither one of "
                f"{', '.join(BUILT_IN_GROUPINGS)} nor in calibration.group_by"
            )
        return self


class Evaluation(Section):
    frequency: Literal["monthly", "daily"] = Field(
        "monthly",
        description="Rows to calibrate and test on: each firm's last of a month (monthly), or daily.",
    )
    outcomes_known_through: Day | None = Field(
        None, description="Day up to which the list of defaults is complete. Unset: the last price date."
    )
    censor: bool = Field(True, description="Leave out rows whose horizon ends after outcomes_known_through.")
    cohort_month: int | None = Field(
        None,
        ge=1,
        le=12,
        description="Month whose end starts the yearly cohorts. Unset: December, if one has a year behind it.",
    )
    thresholds: list[Share] = Field(
        [0.01, 0.02, 0.03, 0.04, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
        min_length=1,
        description="EDPs from which a row is flagged in error_rates.",
    )
    type1_targets: list[Share] = Field(
        [0.01, 0.05, 0.1, 0.2], min_length=1, description="Type 1 rates at which the type 2 rate is given."
    )
    warning_edp: Share = Field(0.1, description="The EDP that counts as a warning of default.")
    bands: list[Share] = Field(
        [0.0001, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5],
        min_length=1,
        description="EDPs between the bands of edp_distribution.",
    )
    compare_from: Day | None = Field(
        None, description="Earlier date of edp_changes. Unset: a year before the later one."
    )
    compare_to: Day | None = Field(None, description="Later date of edp_changes. Unset: the last price date.")


class Ratings(Section):
    max_age_months: int = Field(
        60,
        ge=1,
        le=1200,
        description="Months after an agency's last action on a firm until its rating expires.",
    )


class Transitions(Section):
    max_horizon_years: int = Field(5, ge=1, le=30, description="Longest horizon of the transition matrices.")
    confidence: Share = Field(0.95, description="Coverage of their intervals.")
    resamples: int = Field(100, ge=20, le=10_000, description="Bootstrap draws of firms for those intervals.")
    ratings_known_through: Day | None = Field(
        None, description="Day up to which the ratings are complete. Unset: each agency's last action."
    )
    follow_up_days: int = Field(
        365, ge=35, le=365, description="Days after a firm's last implied rating in which a default counts."
    )


class Checks(Section):
    scale_ratio: float = Field(
        200, gt=1, description="Ratio of market cap to liabilities, either way, that suggests a wrong unit."
    )
    assets_ratio: float = Field(
        30,
        gt=1,
        description="Market cap over total assets that suggests the same; a sixth of it for a weak firm.",
    )
    old_statement_months: int = Field(
        15, ge=1, le=1200, description="Months after which a statement gets a caution."
    )
    override_lead_days: int = Field(
        7,
        ge=0,
        le=3660,
        description="Days by which an override may be dated after the book's day, as prices lag.",
    )
    no_trade_run: int = Field(20, ge=2, description="Days in a row without a trade that are reported.")
    illiquid_share: Share = Field(
        0.2, description="Share of the volatility window without a trade from which a firm is illiquid."
    )
    price_age_days: int = Field(35, ge=1, description="Days after which a firm's last price is out of date.")
