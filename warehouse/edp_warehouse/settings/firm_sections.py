"""Settings of the per-firm layers: the panel and the models."""

from typing import Literal, Self

from pydantic import Field, model_validator

from edp_warehouse.settings.section import Section


class Prices(Section):
    follow_elapsed_time: bool = Field(
        True, description="Scale each return by the trading days that it spans. Off: every row is one day."
    )
    carry_forward: bool = Field(
        False, description="Give a day without a price the last one, and count its return of 0."
    )
    restart_days: int = Field(
        180, ge=0, description="Days without a trade after which a history starts afresh. 0: never."
    )
    bad_tick_days: int = Field(
        5,
        ge=0,
        le=60,
        description="Trading days within which a jump that is undone is a bad tick. 0: none is.",
    )
    check_splits: bool = Field(
        True, description="Read each recorded split against the closes and share counts around it."
    )
    infer_splits: bool = Field(
        True, description="Apply an unrecorded split that the price and the share count prove together."
    )
    infer_dividends: bool = Field(
        True,
        description="Read dividends, for the implied rating, from the difference between adj_close and close.",
    )
    ignore_stray_dates: bool = Field(
        True, description="Keep a few dates far beyond the other prices from moving the as-of date."
    )


class Volatility(Section):
    method: Literal["historical", "ewma", "arch", "garch", "egarch", "cev"] = Field(
        "historical",
        description="Estimator of equity volatility: historical, ewma, arch, garch, egarch or cev.",
    )
    window: int = Field(250, ge=2, le=5000, description="Trading days in the estimation window.")
    min_returns: int = Field(
        60, ge=2, description="Trading days of returns needed before the first estimate."
    )
    days_per_year: float = Field(250, gt=0, le=366, description="Trading days in a year, to annualise.")
    p: int = Field(1, ge=1, le=5, description="Lags of the squared shock in arch, garch and egarch.")
    q: int = Field(1, ge=1, le=5, description="Lags of the variance in garch and egarch.")
    ewma_decay: float = Field(0.94, gt=0, lt=1, description="Daily decay of the ewma weights.")
    refit: Literal["monthly", "daily"] = Field(
        "monthly", description="How often arch, garch, egarch and cev are refitted: monthly or daily."
    )

    @model_validator(mode="before")
    @classmethod
    def _fit_default_minimum_to_window(cls, values: object) -> object:
        if isinstance(values, dict) and "min_returns" not in values and str(values.get("window")).isdigit():
            default = cls.model_fields["min_returns"].default
            return {**values, "min_returns": max(2, min(default, int(values["window"])))}
        return values

    @model_validator(mode="after")
    def _minimum_fits_window(self) -> Self:
        if self.min_returns > self.window:
            raise ValueError("volatility.min_returns cannot exceed volatility.window")
        return self


class Statements(Section):
    lag_months: int = Field(
        2, ge=0, le=24, description="Months from period end until a statement without available_on is known."
    )
    max_age_months: int = Field(
        18, ge=1, le=1200, description="Months until a statement, its income or its share count is stale."
    )
    hold_income: bool = Field(
        True,
        description="Keep the last yearly net income, cash and split of liabilities while later statements give none.",
    )


class Rates(Section):
    flat_pct: float | None = Field(
        None, ge=-10, le=100, description="Risk-free rate in percent, for currencies without a yield curve."
    )
    max_age_days: int = Field(35, ge=0, description="Days for which a yield curve holds.")
    payables_years: float = Field(
        0.5, gt=0, description="Years in which current liabilities other than debt are taken to fall due."
    )


class Bonds(Section):
    max_age_days: int = Field(35, ge=0, le=3660, description="Days for which a quote or a spread holds.")
    min_years: int = Field(1, ge=0, description="Least life left at period end for a bond to count.")
    max_years: int = Field(10, ge=1, le=200, description="Most life left at period end for a bond to count.")

    @model_validator(mode="after")
    def _lives_are_ordered(self) -> Self:
        if self.min_years > self.max_years:
            raise ValueError("bonds.min_years cannot exceed bonds.max_years")
        return self


class Structural(Section):
    kmv_long_term_share: float = Field(
        0.5, ge=0, le=1, description="Share of non-current liabilities in kmv's default point."
    )
    debt_drift: float = Field(0, ge=-1, le=1, description="Expected return on debt in boness.")
    asset_window: int = Field(
        125, ge=2, le=5000, description="Trading days of asset returns in riv_drift and asset_hv."
    )
    recovery: float = Field(0.42, ge=0, lt=1, description="Recovery rate in the spread model.")
    dividend_yield: float = Field(
        0, ge=0, lt=1, description="Dividends a year over market cap, for rows without dividend_yield_pct."
    )
    distribution: Literal["normal", "student_t"] = Field(
        "normal", description="The step from distance to probability: normal or student_t."
    )
    degrees_of_freedom: float = Field(4, gt=2, description="Degrees of freedom of student_t.")
