"""The hazard of default in the year after a month end: fitted afresh, and updated on a series of dates.

Each row is followed from its date until the firm defaults, the span ends or knowledge does, so a row of last
month already counts, for the days that it has run.
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import inv

from edp_udfs.fits.poisson import poisson_fit
from edp_udfs.fits.scaling import Scaling, Terms, in_date_order, stacked, with_usual_slopes

_DAYS_A_YEAR = 365
_SPAN_ENDS = (3, 6, 12, 24, 36, 48, 60)  # in months
_COMMON_SLOPE_SD = 1.0  # wide: at that slope, each standard deviation of each input nearly triples the hazard
_SPAN_SLOPE_SD = 0.5  # about a slope of 1, at which firms keep their relative hazards for ever
# A market's log hazard about the reference's is Student's t: usually close, but now and then far off.
_LEVEL_SCALE, _LEVEL_DEGREES = 0.25, 2.0
_FITTED_SHARE = 1 / 3  # of the prior's deviation that is left to a slope that has been fitted once
_ROUNDS = 4
_CYCLE_SD = 0.7  # a year's log hazard about that of the long run
_LARGEST_STEP = math.log(1.15)  # by which one refit may move the typical firm's hazard


class History(NamedTuple):
    """For each month end, its firm, and the days from it to the firm's default and to the end of knowledge."""

    firm: np.ndarray
    to_default: np.ndarray  # infinite without one
    known: np.ndarray
    months: np.ndarray | int = 1  # that a row stands for, where rows are further apart than month ends


class _FollowUp(NamedTuple):
    is_at_risk: np.ndarray
    events: np.ndarray
    exposure: np.ndarray
    n_defaults: int


def _follow(history: History, span: tuple[int, int] = (0, 12)) -> _FollowUp:
    """As many month ends see a day as the span has months, so each is weighted for the day to count once."""
    start, end = (round(_DAYS_A_YEAR * months / 12) for months in span)
    exit_day = np.minimum(np.minimum(history.to_default, history.known), end)
    is_at_risk = exit_day > start
    has_defaulted = is_at_risk & (history.to_default == exit_day)
    weight = np.broadcast_to(history.months, is_at_risk.shape)[is_at_risk] / (span[1] - span[0])
    years = (exit_day[is_at_risk] - start) / _DAYS_A_YEAR
    n_defaults = len(np.unique(history.firm[has_defaulted]))
    return _FollowUp(is_at_risk, weight * has_defaulted[is_at_risk], weight * years, n_defaults)


def _with_flat_intercept(slope_precision: np.ndarray) -> np.ndarray:
    return np.pad(slope_precision, ((1, 0), (1, 0)))


def _span_fits(log_hazard: np.ndarray, history: History, min_defaults: int) -> list[dict[str, float]]:
    """ln hazard in each span as a line in the one-year ln hazard, until a span has seen too few defaults."""
    fits = []
    precision = _with_flat_intercept(np.eye(1) / _SPAN_SLOPE_SD**2)
    for span in pairwise([0, *_SPAN_ENDS]):
        seen = _follow(history, span)
        if seen.n_defaults < min_defaults:
            break
        inputs = log_hazard[seen.is_at_risk, None]
        intercept, slope = poisson_fit(inputs, seen.events, seen.exposure, np.array([0.0, 1.0]), precision)
        fits.append({"from_month": span[0], "to_month": span[1], "intercept": intercept, "slope": slope})
    return fits


def count_defaults(history: History) -> int:
    """Firms that defaulted within a year of one of their month ends."""
    return _follow(history).n_defaults


def hazard_fit(
    inputs: np.ndarray,
    history: History,
    directions: np.ndarray,
    limits: tuple[np.ndarray, np.ndarray],
    is_core: np.ndarray,
    prior_sd: float,
    min_defaults: int,
    floor: float,
) -> tuple[Terms, list[dict[str, float]]]:
    """The terms of the one-year log hazard, and the lines of its term structure.

    `directions` is 1 for an input that can only raise the hazard and -1 for one that can only lower it.
    Slopes scatter by `prior_sd` about a common one, so that few defaults give nearly equal weights.
    """
    scaling, seen = Scaling.of(inputs, *limits), _follow(history)
    risks = scaling.risks(inputs, directions)
    precision = _with_flat_intercept(inv(prior_sd**2 * np.eye(risks.shape[1]) + _COMMON_SLOPE_SD**2))
    slopes = poisson_fit(
        risks[seen.is_at_risk], seen.events, seen.exposure, np.zeros(len(precision)), precision
    )
    log_hazard = np.maximum(slopes[0] + risks @ slopes[1:], math.log(-math.log1p(-floor)))
    # It is among the weak firms that a wrong guess at a missing input costs.
    terms = with_usual_slopes(
        scaling.terms(slopes, directions), inputs, directions, is_core, np.exp(log_hazard)
    )
    return terms, _span_fits(log_hazard, history, min_defaults)


def _posterior_mode(
    risks: np.ndarray, events: np.ndarray, exposure: np.ndarray, prior: np.ndarray, prior_sd: float
) -> np.ndarray:
    """By expectation-maximisation: the t prior is a normal one whose variance grows with the gap found."""
    precision, mode = np.eye(len(prior)) / (_FITTED_SHARE * prior_sd) ** 2, prior
    for _ in range(_ROUNDS):
        precision[0, 0] = (_LEVEL_DEGREES + 1) / (
            _LEVEL_DEGREES * _LEVEL_SCALE**2 + (mode[0] - prior[0]) ** 2
        )
        mode = poisson_fit(risks, events, exposure, prior, precision)
    return mode


def _limited_step(risks: np.ndarray, slopes: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Move towards the target, by no more than the limit for the median of these firms and for their mean move."""
    scores, moves = (theta[0] + risks @ theta[1:] for theta in (slopes, target - slopes))
    share = min(1.0, _LARGEST_STEP / max(np.abs(moves).mean(), 1e-300))
    while abs(np.median(scores + share * moves) - np.median(scores)) > _LARGEST_STEP * (1 + 1e-9):
        share *= 0.9
    return slopes + share * (target - slopes)


def hazard_updates(
    rows: dict[str, Any], known_through: np.ndarray, reference: Terms, directions: np.ndarray, prior_sd: float
) -> dict[str, Any]:
    """The reference, updated for each day in `known_through` by what had happened by the end of that day.

    A day before the first default has a row in `samples` and none in `terms`: until then nothing shows that
    defaults are recorded at all. Afterwards each day steps from the last towards the posterior mode.
    """
    table = in_date_order(rows)
    to_default = (table["default_date"] - table["date"]) / np.timedelta64(1, "D")
    to_default[np.isnan(to_default)] = math.inf
    scaling = Scaling.of_terms(reference)
    risks = scaling.risks(table["inputs"], directions)
    slopes = prior = scaling.slopes(reference, directions)
    samples, terms = [], []
    for day in np.unique(known_through):
        past = slice(table["date"].searchsorted(day))
        known = (day - table["date"][past]).astype(np.float64)
        seen = _follow(History(table["firm"][past], to_default[past], known))
        key = {"known_through": day}
        samples.append(key | {"n_obs": len(known), "n_defaults": seen.n_defaults})
        if seen.n_defaults:
            at_risk = risks[past][seen.is_at_risk]
            # Firms default together, so a good or bad year is worth little, however many firms saw it.
            expected = seen.exposure @ np.exp(prior[0] + at_risk @ prior[1:])
            worth = 1 / (1 + _CYCLE_SD**2 * expected / (known.max() / _DAYS_A_YEAR))
            target = _posterior_mode(at_risk, worth * seen.events, worth * seen.exposure, prior, prior_sd)
            slopes = _limited_step(risks[past][known <= known.min() + 31], slopes, target)
            terms.append(key | scaling.terms(slopes, directions))
    return {"samples": stacked(samples), "terms": stacked(terms)}
