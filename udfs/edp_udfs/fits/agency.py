"""An agency's notch as a linear function of a firm's figures, each of which can move it one way only."""

from typing import Any

import numpy as np

from edp_udfs.fits.poisson import bounded_minimum
from edp_udfs.fits.scaling import Scaling, Terms, in_date_order, stacked

_PRIOR_FIRMS = 5.0  # what the prior slopes are worth


def rating_fit(
    inputs: np.ndarray,
    notch: np.ndarray,
    firm: np.ndarray,
    directions: np.ndarray,
    tail_share: float,
    prior: Terms | None = None,
    weakest: np.ndarray | float = np.nan,
) -> tuple[dict[str, np.ndarray], float]:
    """Least squares, drawn towards the prior's slopes or else 0. Also the standard error of the intercept.

    Inputs are limited on their safe side alone: rated firms are seldom the weakest, so the line must run on
    below them, unless `weakest` ends it. A firm's months repeat one rating, so each firm counts once.
    """
    known = [column[~np.isnan(column)] for column in (inputs * directions).T]
    safest = directions * [np.quantile(column, tail_share) if len(column) else np.nan for column in known]
    scaling = Scaling.of(
        inputs, np.where(directions > 0, safest, weakest), np.where(directions < 0, safest, weakest)
    )
    design = np.column_stack([np.ones(len(notch)), scaling.risks(inputs, directions)])
    _, owner, n_rows = np.unique(firm, return_inverse=True, return_counts=True)
    weighted = design.T / n_rows[owner]
    ridge = np.append(0, np.full(design.shape[1] - 1, _PRIOR_FIRMS))
    pull = 0 if prior is None else ridge * scaling.slopes(prior, directions)
    slopes = bounded_minimum(weighted @ design + np.diag(ridge), weighted @ notch + pull)
    variance = weighted[0] @ (notch - design @ slopes) ** 2 / len(n_rows)
    return scaling.terms(slopes, directions), float(np.sqrt(variance / len(n_rows)))


def agency_fits(
    rows: dict[str, Any],
    known_through: np.ndarray,
    reference: Terms,
    directions: np.ndarray,
    window_days: int,
    min_firms: int,
    tail_share: float,
) -> dict[str, Any]:
    """One fit for each day in `known_through`, on the rows of the window that ends with it.

    A day with too few firms has a row in `samples` alone.
    """
    table = in_date_order(rows)
    samples, terms = [], []
    for day in np.unique(known_through):
        ends = np.array([day - np.timedelta64(window_days, "D"), day])
        window = slice(*table["date"].searchsorted(ends, side="right"))
        inputs, notch, firm = (table[name][window] for name in ("inputs", "notch", "firm"))
        key, n_firms, std_error = {"known_through": day}, len(np.unique(firm)), np.nan
        if n_firms >= min_firms:
            fitted, std_error = rating_fit(inputs, notch, firm, directions, tail_share, reference)
            terms.append(key | fitted)
        samples.append(key | {"n_obs": len(inputs), "n_firms": n_firms, "std_error": std_error})
    return {"samples": stacked(samples), "terms": stacked(terms)}
