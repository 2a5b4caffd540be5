"""Basel III's internal-ratings formula for large corporates (CRE31.5)."""

import math

import numpy as np

_LEAST_PD, _CONFIDENCE = 0.0005, 0.999


def basel_correlation(pd: np.ndarray) -> np.ndarray:
    weight = np.expm1(-50 * pd) / math.expm1(-50)
    return 0.12 * weight + 0.24 * (1 - weight)


def risk_weight_rows(
    pd: np.ndarray, lgd: np.ndarray, years: np.ndarray, out: np.ndarray, status: np.ndarray
) -> None:
    """12.5 times the loss of a year in a thousand beyond the expected loss, so 0 in default."""
    from scipy.special import ndtr, ndtri

    pd = np.where((pd >= 0) & (pd <= 1), np.maximum(pd, _LEAST_PD), math.nan)
    correlation = basel_correlation(pd)
    in_bad_year = ndtr((ndtri(pd) + np.sqrt(correlation) * ndtri(_CONFIDENCE)) / np.sqrt(1 - correlation))
    slope = (0.11852 - 0.05478 * np.log(pd)) ** 2
    for_maturity = (1 + (years.clip(1, 5) - 2.5) * slope) / (1 - 1.5 * slope)
    out[0] = 12.5 * lgd * (in_bad_year - pd) * for_maturity
