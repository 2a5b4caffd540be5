"""One daily walk, written as vendors and people write it. Each form is a firm, named after it."""

import numpy as np
import pandas as pd

VOL = 0.3
DAYS = pd.bdate_range("2021-01-04", "2023-08-31")
SHARES = 1_000_000
EVENT = DAYS[600]  # the day of each tick, split and crash: 2023-04-24
QUOTED_IN = {"in_euros": "EUR", "no_rate": "GBP", "in_any_dollars": "$"}  # their accounts are in krona


def walk(seed):
    steps = np.random.default_rng(seed).normal(0, VOL / np.sqrt(250), len(DAYS))
    return pd.Series(100 * np.exp(steps.cumsum()), DAYS)


def spacings(daily, seed):
    """The forms that differ in which days they have."""
    is_traded = np.random.default_rng(seed + 1000).random(len(daily)) < 0.4
    is_traded[[0, -1]] = True
    return {
        "daily": daily,
        "weekly": daily[::-5][::-1],
        "monthly": daily[daily.index.is_month_end | (daily.index.month != daily.index.shift(1, "B").month)],
        "omitted": daily[is_traded],
        "blank": daily.where(is_traded),
        "repeated": daily.where(is_traded).ffill(),
        "calendar": daily.asfreq("D").ffill(),
    }


def times(daily, factor, first, last=None):
    changed = daily.copy()
    changed[first:last] *= factor
    return changed


def write_inputs(folder, seed=0):
    daily = walk(seed)
    after_split = times(daily, 1 / 5, EVENT)
    closes = spacings(daily, seed) | {
        "tick": times(daily, 100, EVENT, DAYS[601]),
        "crash": times(daily, 0.37, EVENT),
        "reused": pd.concat([8 * daily[:100], daily[500:]]),
        "new": daily[500:],
        "adjusted": daily / 5,
        "misdated": after_split,
        "duplicate": after_split,
        "restated": after_split,
        "proved_at_once": after_split,
        "proved_later": after_split,
        "suspected": after_split,
        "spin_off": after_split,
        "caps_only": daily * np.nan,
        "old_count": daily,
        "payer": daily,
        "non_payer": daily,
        "textbook": daily[-1:] * np.nan,
        "in_euros": daily,
        "no_rate": daily,
        "in_any_dollars": daily,
        "vendors_count": after_split,
    }
    prices = pd.concat(closes, names=["firm_id", "date"]).rename("close").reset_index()
    is_split = prices.date >= EVENT
    prices["shares_outstanding"] = (SHARES * (1 + 4 * is_split)).where(prices.firm_id == "proved_at_once")
    prices["market_cap"] = (SHARES * prices.date.map(daily)).where(prices.firm_id == "caps_only")
    reinvested = (1 + DAYS.isin(DAYS[40::65]) / daily).cumprod()  # a dividend of 1 a share every 13 weeks
    adjustment = prices.date.map(reinvested).where(prices.firm_id == "payer", 1)
    prices["adj_close"] = (prices.close * adjustment).where(prices.firm_id.str.endswith("payer"))
    prices["currency"] = prices.firm_id.map(QUOTED_IN)
    textbook = ["market_cap", "equity_vol_pct", "risk_free_rate_pct"]
    prices.loc[prices.firm_id == "textbook", textbook] = 2.7e7, 80, 5

    statements = pd.MultiIndex.from_product(
        [closes, pd.date_range("2020-09-30", "2023-06-30", freq="QE")], names=["firm_id", "period_end"]
    ).to_frame(index=False)
    statements["available_on"] = statements.period_end + pd.Timedelta(days=40)
    statements["total_liabilities"] = 9e7
    statements["net_income"] = (statements.period_end.dt.year * 1e3).where(
        statements.period_end.dt.month == 12
    )
    has_split = statements.firm_id.isin(["adjusted", "misdated", "duplicate", "restated", "proved_later"])
    counted_on = statements.available_on.where(statements.firm_id == "restated", statements.period_end)
    statements["shares_outstanding"] = SHARES * (1.0 + 4 * (has_split & (counted_on >= EVENT)))
    is_unknown = (statements.firm_id == "old_count") & (statements.period_end > "2020-12-31")
    statements.loc[is_unknown | (statements.firm_id == "caps_only"), "shares_outstanding"] = np.nan
    statements["currency"] = np.where(statements.firm_id.isin(QUOTED_IN), "SEK", None)
    yahoo = pd.DataFrame(
        [("vendors_count", "2022-12-31", 9e7, 5 * SHARES)],
        columns=["symbol", "asOfDate", "TotalLiabilitiesNetMinorityInterest", "OrdinarySharesNumber"],
    )
    fx_rates = pd.DataFrame(
        [("EUR", DAYS[50], 0.8), ("SEK", DAYS[0], 10), ("SEK", EVENT, 12)],
        columns=["currency", "date", "per_usd"],
    )

    splits = pd.DataFrame(
        [
            *((firm, EVENT, 5, False) for firm in ("adjusted", "duplicate", "restated", "vendors_count")),
            ("misdated", DAYS[597], 5, False),
            ("duplicate", DAYS[603], 5, False),
            ("spin_off", EVENT, 5, True),
        ],
        columns=["firm_id", "date", "ratio", "is_price_only"],
    )
    folder.mkdir(parents=True)
    statements = statements[statements.firm_id != "vendors_count"]
    tables = {
        "prices": prices,
        "statements": statements,
        "splits": splits,
        "yahoo": yahoo,
        "fx_rates": fx_rates,
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return folder
