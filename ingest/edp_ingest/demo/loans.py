"""The demo's loan book at two quarter ends, with an analyst's override and rates for its dollar loans."""

import datetime as dt

import numpy as np

from edp_ingest.demo.market import Columns, Firms, long_form

SCENARIOS = """\
# The demo's scenarios. Changes are fractions: -0.3 is a fall of 30%, and a rate_change of 0.02 is two points.
# Give one a probability, such as weight = 0.2, and it counts in the provision.

[scenarios.recession]
share_price_change = -0.3
volatility_change = 0.4

[scenarios.building_slump]
rate_change = 0.02

[scenarios.building_slump.industries.Construction]
share_price_change = -0.5
volatility_change = 0.6
liabilities_change = 0.1
"""
CLOSE_DATES = dt.date(2024, 9, 30), dt.date(2024, 12, 31)
_LOANS_A_FIRM = 3
_YEN_PER_DOLLAR = np.array([143.0, 150.0])


def tables(firms: Firms, unlisted_ids: np.ndarray, random: np.random.Generator) -> dict[str, Columns]:
    days = firms.economy.days
    tape_dates = days[firms.economy.day_on_or_before(np.array(CLOSE_DATES, "datetime64[D]"))]
    listed, unlisted = _to_listed(firms, random), _to_unlisted(unlisted_ids, days, random)
    loans = {name: np.concatenate([listed[name], unlisted[name]]) for name in listed}
    return {
        "exposures": _tapes(loans, tape_dates),
        "overrides": long_form(
            firms.numbers == 0,
            firm_id=firms.ids,
            date=days[-30],
            pd_pct=np.array(2.5),
            reason=np.array("Lost its largest customer (synthetic)", dtype=object),
            expires_on=days[-30] + 182,
        ),
        "fx_rates": {
            "currency": np.full(2, "JPY", dtype=object),
            "date": tape_dates,
            "per_usd": _YEN_PER_DOLLAR,
        },
    }


def _to_listed(firms: Firms, random: np.random.Generator) -> Columns:
    days, shape = firms.economy.days, (len(firms.ids), _LOANS_A_FIRM)
    numbers, loan = firms.numbers[:, None], np.arange(_LOANS_A_FIRM)
    # Loans to firms that failed over a year ago have been written off.
    is_borrower = firms.default_day > len(days) - 260
    is_in_dollars = (numbers % 11 == 0) & (loan == 0)
    yen = 2e8 * firms.liabilities[:, -1:] ** 0.1 * random.lognormal(-1, 0.6, shape)
    first_day = min(70, len(days) - 1)
    origination = random.uniform(first_day, np.maximum(firms.default_day[:, None] - 60, first_day), shape)
    is_new = (numbers % 21 == 8) & (loan == 2)
    ids = [[f"L{number + 1:04}-{k + 1}" for k in loan] for number in firms.numbers]
    lgd_pct, days_left = random.choice([25, 45, 60], shape), random.integers(90, 7 * 365, shape)
    return long_form(
        is_borrower[:, None] & (loan <= numbers % _LOANS_A_FIRM),
        exposure_id=np.array(ids, dtype=object),
        firm_id=firms.ids[:, None],
        amount=np.where(is_in_dollars, yen / _YEN_PER_DOLLAR[-1], yen),
        lgd_pct=lgd_pct,
        maturity_date=days[-1] + days_left,
        origination_date=days[np.where(is_new, -20, origination.astype(int))],
        interest_rate_pct=np.round(random.uniform(0.8, 3.5, shape) + 4 * is_in_dollars, 2),
        currency=np.where(is_in_dollars, "USD", "JPY").astype(object),
        portfolio=np.where(loan == 1, "Syndicated", "Corporate").astype(object),
        repayment=np.where(days_left > 5 * 365, "linear", "bullet").astype(object),
        undrawn_amount=np.array(0),
        collateral_value=np.array(0),
        days_past_due=45 * ((numbers == 4) & (loan == 0)),
        is_repaid=(numbers % 21 == 10) & (loan == 1),
    )


def _to_unlisted(ids: np.ndarray, days: np.ndarray, random: np.random.Generator) -> Columns:
    """Each has a secured annuity, and a credit line that is partly drawn."""
    shape, number, is_line = (len(ids), 2), np.arange(len(ids))[:, None], np.array([False, True])
    amount = random.lognormal(20, 0.4, shape) / (1 + 2 * is_line)
    return long_form(
        np.ones(shape, dtype=bool),
        exposure_id=ids[:, None] + np.array(["-1", "-2"], dtype=object),
        firm_id=ids[:, None],
        amount=amount,
        lgd_pct=np.array(60),
        maturity_date=days[-1] + np.where(is_line, 300, random.integers(3 * 365, 8 * 365, shape)),
        origination_date=days[random.integers(0, len(days) - 70, shape)],
        interest_rate_pct=np.round(random.uniform(2, 4, shape), 2),
        currency=np.array("JPY", dtype=object),
        portfolio=np.array("Corporate", dtype=object),
        repayment=np.where(is_line, "bullet", "annuity").astype(object),
        undrawn_amount=np.round(amount * is_line, -7).astype(np.int64),
        collateral_value=np.round(0.4 * amount * ~is_line, -7).astype(np.int64),
        days_past_due=np.select([number == 1, number == 3], [130, 12]) * ~is_line,
        is_repaid=np.array(False),
    )


def _tapes(loans: Columns, dates: np.ndarray) -> Columns:
    """Each loan's row on each date, worked back from the last."""
    date = dates[:, None]
    days_before = (dates[-1] - date).astype(int)
    days_left = (loans["maturity_date"] - dates[-1]).astype(int)
    since_repaid = (loans["repayment"] != "bullet") * (loans["days_past_due"] == 0) * days_before / days_left
    amount = loans["amount"] * (1 + since_repaid) * ~(loans["is_repaid"] & (days_before == 0))
    columns = {"exposure_id": loans["exposure_id"], "date": date} | loans
    columns |= {
        "amount": np.round(amount, -4).astype(np.int64),
        "days_past_due": np.maximum(loans["days_past_due"] - days_before, 0),
    }
    del columns["is_repaid"]
    return long_form(loans["origination_date"] <= date, **columns)
