"""Why a row has no result, and what a reader of one that has should know."""

from edp_warehouse.database.records import Record
from edp_warehouse.project import registered_models
from edp_warehouse.terminal.number_text import amount

_OF_THE_MODEL = {
    "no_debt": "the default point is 0",
    "missing_input": "an input that this model needs is missing",
    "invalid_input": "a part of the liabilities is negative or exceeds its total, or the window never moved",
    "short_history": "this model's own window holds too few returns",
    "no_solution": "no value satisfies the model's equations on these inputs",
    "not_converged": "the solver did not converge",
}


def cause(model: str, status: str, day: Record) -> str:
    """The facts of the panel row that lead to a status."""
    needs_spread = registered_models().get(model, {}).get("needs_spread", False)
    spread, vol = day["bond_spread"], day["equity_vol"]
    facts = {
        "missing_input": [
            (day["close"] is None and day["market_cap"] is None, "there is no close in the firm's currency"),
            (day["statement_period_end"] is None, "no statement is available yet"),
            (
                day["statement_period_end"] and day["total_liabilities"] is None,
                "the statement has no total_liabilities",
            ),
            (day["market_cap_source"] is None, "no market cap or share count is known"),
            (day["risk_free_rate"] is None, "there is no yield curve for the firm's currency by this date"),
            (model == "kmv" and day["current_liabilities"] is None, "current_liabilities is not given"),
        ],
        "stale_input": [
            (day["is_statement_stale"], f"the statement for {day['statement_period_end']} is too old"),
            (day["is_share_count_stale"], f"the share count known since {day['shares_known_on']} is too old"),
            (day["is_curve_stale"], f"the yield curve of {day['curve_date']} is too old"),
            (needs_spread and spread is None, "no spread or quote of an eligible bond is recent enough"),
        ],
        "invalid_input": [
            (_is_at_most_zero(day["close"]), f"the close is {amount(day['close'])}"),
            (_is_at_most_zero(day["market_cap"]), f"the market cap is {amount(day['market_cap'])}"),
            ((day["total_liabilities"] or 0) < 0, "total_liabilities is negative"),
            (vol is not None and round(vol, 9) <= 0, "the equity volatility is not positive"),
            (
                day["statement_currency"] not in (None, day["currency"]),
                f"the statement is in {day['statement_currency']} and the firm in {day['currency']}",
            ),
        ],
        "short_history": [
            (
                day["equity_drift"] is None,
                f"{day['n_returns']} returns are fewer than volatility.min_returns asks for, or too few of them moved",
            ),
        ],
        "no_solution": [(needs_spread and _is_at_most_zero(spread), "the spread is not positive")],
    }
    return "; ".join(text for holds, text in facts.get(status, []) if holds) or _OF_THE_MODEL.get(
        status, status
    )


def flags(day: Record) -> list[str]:
    facts = [
        (day["is_in_default"], "The firm is in default on this day."),
        (day["is_statement_stale"], "The statement is stale."),
        (day["is_curve_stale"], "The yield curve is stale."),
        (day["is_bucket_split_assumed"], "A liability bucket is not given, and is taken as 0."),
        (
            day["days_without_trade"],
            f"{day['days_without_trade']} days of the volatility window had no trade.",
        ),
        (
            day["vol_fit_status"] not in (None, "ok"),
            f"The volatility fit ended {day['vol_fit_status']}, so historical volatility stands in.",
        ),
        (day["spread_source"] == "bonds_equal_weight", "Bonds are weighted equally, for want of amounts."),
    ]
    return [text for holds, text in facts if holds]


def _is_at_most_zero(number: float | None) -> bool:
    return number is not None and number <= 0
