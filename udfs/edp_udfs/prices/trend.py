"""How a share has fared lately, over the fixed spans that the reference probability was fitted on."""

import math

import numpy as np

from edp_udfs.fits.history import Columns, views, windows
from edp_udfs.fits.volatility import historical
from edp_udfs.jit import Flags, Floats, FloatsOut, Integers, brief_kernel

_YEAR, _QUARTER, _LEAST = 1.0, 0.252, 0.24  # in years: 250, 63 and 60 trading days


@brief_kernel
def _drawdowns(log_prices: Floats, starts: Integers, is_enough: Flags, first: int, out: FloatsOut) -> None:
    peak = -1
    for i in range(first, len(log_prices)):
        if peak < starts[i]:
            peak = starts[i]
            for k in range(starts[i], i):
                peak = k if log_prices[k] >= log_prices[peak] else peak
        peak = i if log_prices[i] >= log_prices[peak] else peak
        out[i] = log_prices[i] - log_prices[peak] if is_enough[i] else math.nan


def trend_spans(days_per_year: float) -> list[int]:
    """Trading days in the year, in the quarter, and in the shortest history that counts."""
    return [max(round(years * days_per_year), 2) for years in (_YEAR, _QUARTER, _LEAST)]


def trend_series(days: Columns, first: int, days_per_year: float) -> Columns:
    """The last quarter's annual volatility, and the log of the price over its high of the last year."""
    year, quarter, least = trend_spans(days_per_year)
    recent_vol, drawdown = np.full((2, len(days["date"])), math.nan)
    for rows, _, spans, log_prices, latest in views(days, days["log_price"], first, is_log_price=True):
        variance = historical(log_prices[1:] - log_prices[:-1], spans, quarter, least, latest[0])[1]
        falls = np.empty(len(log_prices))
        _drawdowns(log_prices, *windows(spans, year, least), latest[0], falls)
        recent_vol[rows], drawdown[rows] = np.sqrt(variance[latest] * days_per_year), falls[latest]
    return {"recent_vol": recent_vol[first:], "drawdown": drawdown[first:]}
