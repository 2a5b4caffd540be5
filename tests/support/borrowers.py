"""A lender's few borrowers, in yen, each with one thing to show. A name with a suffix is a twin with one change."""

import numpy as np
import pandas as pd

DAYS = pd.bdate_range(end="2024-06-28", periods=340)
WALK = 500 * np.exp(np.random.default_rng(7).normal(-0.001, 0.03, len(DAYS)).cumsum())
SOUND = {"total_liabilities": 60e9, "total_assets": 100e9, "cash": 8e9, "net_income": 2e9}
WEAK = {"total_liabilities": 90e9, "total_assets": 100e9, "cash": 2e9, "net_income": -4e9}


def _prices(closes=WALK, last=1.0, shares=1e8, days=slice(None), **columns):
    table = pd.DataFrame({"date": DAYS.date, "close": closes, "shares_outstanding": shares, **columns})[days]
    return table.assign(close=table["close"] * np.append(np.ones(len(table) - 1), last))


def _years(before, latest=None, ends=("2022-12-31", "2023-12-31")):
    return pd.DataFrame([before, before | (latest or {})]).assign(period_end=ends)


def _in_units(statement, unit):
    return {name: amount / unit for name, amount in statement.items()}


def _firms():
    given, climbing = {"equity_vol_pct": 45}, np.sort(WALK)
    quarters = ["2023-06-30", "2023-09-30", "2023-12-31", "2024-03-31"]
    year_to_date = pd.DataFrame([WEAK | {"net_income": -1e9 * n} for n in (1, 2, 3, 4, 1)])
    return {
        "mill": (_prices(), _years(SOUND)),
        "mill_debt": (_prices(), _years(SOUND, {"total_liabilities": 110e9})),
        "mill_loss": (_prices(), _years(SOUND, {"net_income": -5e9, "cash": 6e9})),
        "mill_vol": (_prices(equity_vol_pct=70), _years(SOUND)),
        "mill_usd": (_prices(WALK / 150), _years(_in_units(SOUND, 150))),
        "mill_unknown": (_prices(), _years(SOUND)),
        "mill_giant": (_prices(shares=1e10), _years(_in_units(SOUND, 0.01))),
        "dock": (_prices(**given), _years(SOUND)),
        "dock_fall": (_prices(last=0.7, **given), _years(SOUND)),
        "dock_rise": (_prices(last=1.3, **given), _years(SOUND)),
        "newcomer": (_prices(climbing, days=slice(-90, None), **given), _years(WEAK)),
        "newcomer_fall": (_prices(climbing, 0.7, days=slice(-90, None), **given), _years(WEAK)),
        "still": (
            _prices(400.0, equity_drift_pct=0, volume=1000, **given),
            _years(SOUND, {"total_liabilities": 90e9}),
        ),
        "still_fall": (
            _prices(400.0, 0.7, equity_drift_pct=0, volume=1000, **given),
            _years(SOUND, {"total_liabilities": 90e9}),
        ),
        "weak": (_prices(shares=2e7), _years(WEAK)),
        "weak_thousands": (_prices(shares=2e7), _years(_in_units(WEAK, 1000))),
        "weak_cumulative": (_prices(shares=2e7), year_to_date.assign(period_end=["2023-03-31", *quarters])),
        "weak_bare": (_prices(shares=2e7), _years({"total_liabilities": 90e9})),
        "weak_old": (_prices(shares=2e7), _years(WEAK, ends=("2022-01-31", "2023-01-31"))),
        "halted": (_prices(shares=2e7, days=slice(-40)), _years(WEAK)),
        "halted_then_worse": (
            _prices(days=slice(-120)),
            _years(SOUND, WEAK | {"total_liabilities": 120e9, "net_income": -30e9}),
        ),
        "debut": (_prices(days=slice(-20, None)), _years(SOUND)),
        "debut_owing": (_prices(days=slice(-20, None)), _years(SOUND)),
        "overruled": (_prices(), _years(SOUND)),
        "failed": (_prices(shares=2e7), _years(WEAK)),
        "late_payer": (None, _years(_in_units(SOUND, 100))),
        "shop": (None, _years(_in_units(SOUND, 100))),
        "shop_debt": (None, _years(_in_units(SOUND, 100), {"total_liabilities": 9e8})),
        "shop_insolvent": (
            None,
            _years(_in_units(SOUND, 100), {"total_liabilities": 12e8, "net_income": -2e8}),
        ),
    }


def write_inputs(folder):
    folder.mkdir(parents=True)
    firms = _firms()
    for name, part in (("prices", 0), ("statements", 1)):
        tables = [each[part].assign(firm_id=firm) for firm, each in firms.items() if each[part] is not None]
        pd.concat(tables).to_csv(folder / f"{name}.csv", index=False)
    currencies = dict.fromkeys(firms, "JPY") | {"mill_usd": "USD", "mill_unknown": ""}
    owing = [firm for firm in firms if firm.startswith(("dock", "debut_", "halted", "shop", "overruled"))]
    files = {
        "firms": ["firm_id,currency", *map(",".join, currencies.items())],
        "exposures": [
            "exposure_id,firm_id,date,amount,maturity_date,origination_pd_pct,days_past_due",
            *(f"L-{firm},{firm},2024-06-28,1e8,2028-06-28,0.3,0" for firm in [*owing, "rated"]),
            "L-late,late_payer,2024-06-28,1e8,2028-06-28,0.3,91",
        ],
        "ratings": ["firm_id,agency,date,rating", "rated,R&I,2024-01-15,BB"],
        "default_rates": ["agency,rating,default_rate_pct", "R&I,BB,0.9"],
        "defaults": ["firm_id,date", "failed,2024-06-10"],
        "overrides": [
            "firm_id,date,pd_pct,reason,approved_by",
            "overruled,2024-03-01,2,Lost a customer,Credit committee",
            "overruled,2024-07-05,8,Breached a covenant,Credit committee",
            "overruled,2024-07-06,0.1,Rescued,",
            "failed,2024-03-01,20,Talks with its banks,",
        ],
    }
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder
