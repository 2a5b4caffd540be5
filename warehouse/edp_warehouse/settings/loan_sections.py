"""Settings of the loan book: its losses, their simulation, and scenarios."""

from pydantic import Field

from edp_warehouse.settings.section import Section, Share

BASE_SCENARIO = "base"


class Loans(Section):
    currency: str | None = Field(
        None,
        pattern=r"^[A-Za-z]{3}$",
        description="Currency of the results. Unset: that of most open exposures.",
    )
    lgd: float = Field(0.45, ge=0, le=1, description="Loss given default of an exposure without lgd_pct.")
    maturity_years: float = Field(
        2.5, gt=0, le=100, description="Life of an exposure without a maturity_date, or overdue beyond it."
    )
    interest_rate: float = Field(
        0, ge=0, lt=1, description="Discount rate of an exposure without interest_rate_pct."
    )
    ccf: float = Field(0.4, ge=0, le=1, description="Part of an undrawn amount that counts, without ccf_pct.")
    stage_2_factor: float = Field(
        2, gt=1, description="Multiple of the PD at origination that starts stage 2."
    )
    stage_2_min_rise: float = Field(
        0.005, ge=0, lt=1, description="Least rise of the PD that starts stage 2."
    )
    stage_2_pd: float = Field(
        0.05, gt=0, le=1, description="PD that starts stage 2 where none near origination is known."
    )
    stage_2_days_past_due: int = Field(30, ge=0, le=36500, description="More days overdue start stage 2.")
    stage_3_days_past_due: int = Field(90, ge=0, le=36500, description="More days past due start stage 3.")
    stage_3_days_past_maturity: int = Field(
        90, ge=0, le=36500, description="More days unpaid after maturity start stage 3."
    )
    stage_3_pd: float = Field(1, gt=0, le=1, description="PD that starts stage 3.")


class Portfolio(Section):
    confidences: list[Share] = Field(
        [0.95, 0.99, 0.999], min_length=1, description="Levels of value at risk and expected shortfall."
    )
    correlation: float | None = Field(
        None,
        ge=0,
        lt=1,
        description="Asset correlation within an industry. Unset: Basel's, by each firm's PD.",
    )
    industry_share: float = Field(
        0.2, ge=0, le=1, description="Part of that correlation that is the industry's and not the market's."
    )
    simulations: int | None = Field(
        None, ge=1000, le=10**7, description="Simulated years. Unset: 200,000, down to 20,000 for many firms."
    )
    seed: int = Field(1, ge=0, lt=2**31, description="Seed of the simulation.")


class Shocks(Section):
    share_price_change: float | None = Field(None, gt=-1, le=5, description="-0.3 is a fall of 30%.")
    volatility_change: float | None = Field(None, gt=-1, le=5, description="0.4 is a rise by 40% of itself.")
    liabilities_change: float | None = Field(None, gt=-1, le=5, description="0.1 is a rise of 10%.")
    rate_change: float | None = Field(None, ge=-0.2, le=0.2, description="Added to rates: 0.01 is one point.")


class Scenario(Shocks):
    weight: float = Field(0, ge=0, le=1, description="Its probability in the provision; base has the rest.")
    industries: dict[str, Shocks] = Field(
        {}, description="By industry, changes that take the place of those for all firms."
    )
