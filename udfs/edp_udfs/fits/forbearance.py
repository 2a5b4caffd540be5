"""The rho that brings a group's default probabilities closest to its agency default rates."""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np

from edp_udfs.fits.history import Columns
from edp_udfs.formulas.probability import log_pd_rows

_CELL_WIDTH = 0.05  # the sum need not be convex, so a wide interval is searched cell by cell
_RELATIVE_STEP = 1e-6
_RESIDUALS_AT_ONCE = 20_000  # which stay in the processor's cache


def _residuals(
    rows: Columns, horizon: float, is_first_passage: bool, t_dof: float | None
) -> Callable[[np.ndarray], np.ndarray]:
    """A function that gives ln PD - log_rate, as rho x row."""
    order = np.argsort(rows["distance"])  # so that the sums do not depend on the order of arrival
    firms = np.empty((6, len(order)))
    firms[:3] = [rows[name][order] for name in ("distance", "asset_vol", "asset_drift")]
    firms[3], firms[4], firms[5] = horizon, is_first_passage, math.nan if t_dof is None else t_dof
    log_rate = rows["log_rate"][order]

    def at_each(rhos: np.ndarray) -> np.ndarray:
        distance, vol, drift, horizons, flags, dofs = np.concatenate([firms] * len(rhos), axis=1)
        inputs = distance, vol, drift, horizons, rhos.repeat(len(order)), flags, dofs
        out = np.empty((1, len(distance)))
        log_pd_rows(*inputs, out, np.empty(0, np.int8))
        return out.reshape(len(rhos), len(order)) - log_rate

    return at_each


def _sums_of_squares(
    at_each: Callable[[np.ndarray], np.ndarray], n_rows: int, rhos: np.ndarray
) -> np.ndarray:
    sums, step = np.empty(len(rhos)), _RESIDUALS_AT_ONCE // (n_rows + 1) + 1
    for start in range(0, len(rhos), step):
        squares = at_each(rhos[start : start + step]) ** 2
        sums[start : start + step] = np.where(np.isnan(squares).all(1), math.nan, np.nansum(squares, 1))
    return sums


def rho_errors(
    rows: Columns, horizon: float, is_first_passage: bool, t_dof: float | None, rhos: np.ndarray
) -> np.ndarray:
    """The sum of (ln PD - log_rate)^2 at each rho. As in SQL, null rows are skipped and no rows give null."""
    return _sums_of_squares(_residuals(rows, horizon, is_first_passage, t_dof), len(rows["distance"]), rhos)


def refine_rho(
    rows: Columns, horizon: float, is_first_passage: bool, t_dof: float | None, lower: float, upper: float
) -> dict[str, float]:
    """Minimise the sum of (ln PD - log_rate)^2 over [lower, upper], skipping null rows as SQL's sum does.

    It finds the zeros of the gradient: the sum itself is too flat at its minimum to place rho to 1e-8.
    """
    from scipy.optimize import brentq

    at_each = _residuals(rows, horizon, is_first_passage, t_dof)

    @cache
    def gradient(rho: float) -> float:
        above, below = at_each(np.array([rho * (1 + _RELATIVE_STEP), rho * (1 - _RELATIVE_STEP)]))
        # Zero is a plateau, where every firm is under its barrier; a minimum can only lie to its left.
        return float(np.nansum((above - below) * (above + below))) or math.ulp(0.0)

    [at_upper] = at_each(np.array([upper]))
    if not 0 < lower <= upper or np.isnan(at_upper).all() or np.isinf(at_upper).any():
        return {"rho": math.nan, "sse": math.nan}
    sums = {upper: np.nansum(at_upper**2)}
    if lower < upper:
        knots = np.linspace(lower, upper, max(math.ceil((upper - lower) / _CELL_WIDTH), 2) + 1).tolist()
        cells = [(a, b) for a, b in pairwise(knots) if gradient(a) < 0 < gradient(b)]
        candidates = [lower, *knots[1:-1], *(brentq(gradient, a, b, xtol=1e-10) for a, b in cells)]
        sums |= zip(candidates, _sums_of_squares(at_each, len(at_upper), np.array(candidates)), strict=True)
    best = min(sums, key=sums.__getitem__)
    return {"rho": best, "sse": float(sums[best])}
