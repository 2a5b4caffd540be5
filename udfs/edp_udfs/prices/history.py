"""All that the panel takes from a firm's prices, in one pass over them."""

import math
from functools import partial

import numpy as np

from edp_udfs.fits.history import Columns, in_date_order
from edp_udfs.fits.volatility import volatility_series
from edp_udfs.prices.reading import read_prices
from edp_udfs.prices.trend import trend_series, trend_spans


def price_history(
    prices: Columns,
    counts: Columns | None,
    from_date: np.datetime64 | None,
    follow_elapsed_time: bool,
    carry_forward: bool,
    restart_days: int,
    bad_tick_days: int,
    infer_splits: bool,
    method: str,
    window: int,
    min_returns: int,
    days_per_year: float,
    horizon_years: float,
    p: int | None,
    q: int | None,
    ewma_decay: float | None,
    refit: str | None,
) -> Columns:
    """Each row from `from_date` on. `prices` is the firm's whole history, and `counts` its statements' shares."""
    prices, first = in_date_order(prices, from_date)
    read = partial(
        read_prices,
        prices,
        counts,
        window=window,
        days_per_year=days_per_year,
        follow_elapsed_time=follow_elapsed_time,
        restart_days=restart_days,
        bad_tick_days=bad_tick_days,
        infer_splits=infer_splits,
    )
    days = read(carry_forward=carry_forward)
    estimate = partial(
        volatility_series,
        days_per_year=days_per_year,
        horizon_years=horizon_years,
        p=p,
        q=q,
        ewma_decay=ewma_decay,
        refit=refit,
    )
    chosen = method, window, min_returns
    estimates = estimate(days, from_date, *chosen)

    # pd_1y reads the estimates that it was fitted on, whichever the option models use.
    traded = read(carry_forward=False) if carry_forward else days
    year, _, least = trend_spans(days_per_year)
    fitted_on = "historical", year, min(least, min_returns)
    is_same = chosen == fitted_on and not carry_forward
    annual = estimates if is_same else estimate(traded, from_date, *fitted_on)
    trend = {
        **trend_series(traded, first, days_per_year),
        "year_vol": annual["vol"],
        "year_drift": annual["drift"],
    }

    gaps = days["days_since_previous_price"]
    gaps[np.isinf(gaps)] = math.nan
    del days["log_price"]
    return {name: column[first:] for name, column in days.items()} | dict(estimates) | trend
