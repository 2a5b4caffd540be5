"""The demo's unlisted borrowers, which have yearly accounts and nothing else."""

import numpy as np

from edp_ingest.demo.market import INDUSTRIES, Columns, Economy, long_form

# Liabilities and income as parts of the assets: in the first accounts, then in the last.
_PATHS = np.array([
    [0.70, 0.02, 0.97, -0.09],
    [0.85, 0.00, 1.10, -0.12],
    [0.55, 0.04, 0.50, 0.05],
    [0.75, 0.01, 0.72, 0.02],
    [0.62, 0.03, 0.68, 0.01],
    [0.80, 0.01, 0.65, 0.04],
])  # fmt: skip


def firm_ids(n_listed: int) -> np.ndarray:
    """One for every ten listed firms."""
    return np.array([f"PVT{k + 1:04}" for k in range(min(n_listed // 10, len(_PATHS)))], dtype=object)


def tables(ids: np.ndarray, economy: Economy, random: np.random.Generator) -> dict[str, Columns]:
    number = np.arange(len(ids))
    industry = np.array(INDUSTRIES, dtype=object)[number % len(INDUSTRIES)]
    # Every other one ends its year in September, and so reports between the demo's two closes.
    first_end = economy.days[0].astype("datetime64[M]") + np.where(number % 2, 3, 9)[:, None] - 12
    period_end = (first_end + 12 * np.arange(economy.years + 1)).astype("datetime64[D]") - 1
    first, last = _PATHS[number, None, :2], _PATHS[number, None, 2:]
    path = first + (last - first) * np.linspace(0, 1, economy.years + 1)[:, None] ** 4
    assets = random.lognormal(22, 0.5, (len(ids), 1)) * random.uniform(0.97, 1.03, period_end.shape)
    amounts = {
        "total_liabilities": assets * path[..., 0],
        "total_assets": assets,
        "cash": assets * (0.1 + 0.7 * path[..., 1]),
        "net_income": assets * path[..., 1],
    }
    return {
        "firms": {
            "firm_id": ids,
            "name": np.array([f"Synthetic Unlisted {industry[k]} {k + 1}" for k in number], dtype=object),
            "industry": industry,
            "currency": np.full(len(ids), "JPY", dtype=object),
        },
        "statements": long_form(
            np.ones(period_end.shape, dtype=bool),
            firm_id=ids[:, None],
            period_end=period_end,
            available_on=period_end + 75,
            **{name: np.round(values, -6).astype(np.int64) for name, values in amounts.items()},
        ),
    }
