"""Settings of the calibrated probability and the watchlist."""

from pydantic import Field

from edp_warehouse.settings.section import Section, Share


class Pd(Section):
    reference: str | None = Field(
        None,
        description="A file of `edp calibrate`, in the workspace or the current folder. Unset: the shipped one.",
    )
    floor: float = Field(
        0.0001, ge=1e-8, le=0.1, description="Lowest pd_1y; 1 less this is the highest outside default."
    )
    min_defaults: int = Field(
        5,
        ge=1,
        description="Defaults that `edp calibrate` needs, in all and in each span of the term structure.",
    )
    prior_sd: float = Field(
        0.15,
        ge=0.001,
        le=100,
        description="Prior standard deviation of the standardised slopes in `edp calibrate`; an update allows a third.",
    )
    winsor_share: float = Field(
        0.01, ge=0, le=0.25, description="Share of the rated rows beyond the safe limit of a rating's input."
    )
    min_rated_firms: int = Field(20, ge=2, description="Rated firms that a fit to an agency needs.")
    rating_years: int = Field(3, ge=1, le=100, description="Years of ratings in a fit to an agency.")
    confidence: Share = Field(0.95, description="Coverage of the intervals of accuracy ratios.")


class Watchlist(Section):
    high_pd: Share = Field(0.03, description="The pd_1y from which a firm is listed for that alone.")
    min_pd: float = Field(
        0.01, ge=0, lt=1, description="The pd_1y from which it is listed for another reason."
    )
    rise_days: int = Field(91, ge=1, le=3660, description="Days over which a rise of pd_1y is measured.")
    rise_factor: float = Field(2, gt=1, description="Multiple of the earlier pd_1y that is a fast rise.")
    min_rise: Share = Field(0.005, description="Least increase of pd_1y that is a fast rise.")
    grade_gap: int = Field(
        3, ge=1, le=10, description="Notches below the agency's from which an implied rating is listed."
    )
    distressed_spread_bp: float = Field(1000, gt=0, description="The spread from which a firm is listed.")
    wide_spread_bp: float = Field(500, gt=0, description="The spread from which a sharp widening lists it.")
    widening_factor: float = Field(
        1.5, gt=1, description="Multiple of the earlier spread that is a sharp widening."
    )
    stale_days: int = Field(7, ge=0, description="Days after which a firm's figures are flagged stale.")


class Alerts(Section):
    min_change: Share = Field(
        0.0025, description="Least move of the final probability between two builds that is material."
    )
    min_factor: float = Field(1.2, ge=1, description="Factor that such a move must reach too, up or down.")
    large_change: Share = Field(0.03, description="A move that is material whatever its factor.")
