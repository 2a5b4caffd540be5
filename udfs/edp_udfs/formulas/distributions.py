"""The normal and Student t distributions, accurate in the far tails.

SciPy's versions cannot be called from a cached kernel, and its t has no logarithm that survives underflow.
"""

import math

from edp_udfs.formulas.elementary import exp_and_expm1, polynomial, precise_log
from edp_udfs.jit import Floats, StatusOut, TableOut, formula, inlined, kernel

_LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)

# The rational function that meets the Mills ratio at x = 4 tan^2(pi (2k + 1) / 88), k = 0 .. 21.
# Its relative error is under 1e-16 for every x >= 0. The tests derive the coefficients again.
# fmt: off
MILLS_NUMERATOR = (
    1.2533141373155003, 2.1579260283216843, 1.8349106192623743, 0.9988352702071057,
    0.3824005361129063, 0.10719830603144209, 0.022272312377164878, 0.003393812407902026,
    0.00036480677892731237, 2.520291757586895e-05, 8.634943994072101e-07, 0.0,
)
MILLS_DENOMINATOR = (
    1.0, 2.5196604221553853, 2.9744450028664335, 2.176350294818652,
    1.0994979979374775, 0.4039518693304244, 0.11054171261622948, 0.022635392167119316,
    0.0034190153254793935, 0.000365670273326713, 2.5202917575868965e-05, 8.634943994072101e-07,
)
# fmt: on
_PEAK_DENSITY = 0.5 / MILLS_NUMERATOR[0]  # 1 / sqrt(2 pi), rounded so that N(0) is exactly one half


@inlined
def mills_ratio(x: float) -> float:
    """N(-x) / pdf(x) for x >= 0."""
    held = 1e20 if x > 1e20 else x  # the powers would overflow, and beside such a pdf no factor matters
    return polynomial(MILLS_NUMERATOR, held) / polynomial(MILLS_DENOMINATOR, held)


@inlined
def normal_pdf(x: float) -> float:
    return exp_and_expm1(-0.5 * x * x)[0] * _PEAK_DENSITY


@inlined
def normal_log_pdf(x: float) -> float:
    return -0.5 * x * x - _LOG_SQRT_2PI


@inlined
def normal_cdf(x: float) -> float:
    tail = normal_pdf(x) * mills_ratio(abs(x))
    return 1 - tail if x > 0 else tail


@inlined
def normal_hazard(x: float) -> float:
    """pdf(x) / N(x)"""
    pdf, ratio = normal_pdf(x), mills_ratio(abs(x))
    return pdf / (1 - pdf * ratio) if x > 0 else 1 / ratio


@inlined
def normal_log_cdf(x: float) -> float:
    ratio = mills_ratio(abs(x))
    tail = normal_pdf(x) * ratio
    exponent, factor, excess = (0.0, 1 - tail, -tail) if x > 0 else (normal_log_pdf(x), ratio, ratio - 1)
    return exponent + precise_log(factor, excess)


@inlined
def normal_interval(start: float, width: float) -> tuple[float, float, float]:
    """N(start), N(start + width) and their difference, which keeps its digits however narrow the width."""
    middle, end = start + 0.5 * width, start + width
    is_narrow = width * (abs(middle) + 1) < 0.02
    start_tail = normal_pdf(start) * mills_ratio(abs(start))
    pdf = normal_pdf(middle if is_narrow else end)
    end_tail = pdf * mills_ratio(abs(end))
    below = 1 - start_tail if start > 0 else start_tail
    above = 1 - end_tail if end > 0 else end_tail
    if is_narrow:
        m2, w2 = middle * middle, width * width
        mass = width * pdf * (1 + w2 * ((m2 - 1) * (1 / 24) + w2 * (m2 * (m2 - 6) + 3) * (1 / 1920)))
        return below, below + mass, mass
    return below, above, start_tail - end_tail if start > 0 else above - below


@formula
def _beta_fraction(a: float, b: float, x: float) -> float:
    """The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method."""
    c = 1.0
    d = 1 / (1 - (a + b) * x / (a + 1))
    fraction = d
    for m in range(1, 2000):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        d, c = 1 / (1 + even * d), 1 + even / c
        fraction *= d * c
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        d, c = 1 / (1 + odd * d), 1 + odd / c
        fraction *= d * c
        if abs(d * c - 1) < 1e-15:
            return fraction
    return math.nan


@formula
def _student_log_tail(x: float, dof: float) -> float:
    """ln Pr(X > x) for x >= 0: half the incomplete beta function at 1 / (1 + x^2 / (dof - 2))."""
    a = 0.5 * dof
    odds = x * x / (dof - 2)
    log_base = math.log1p(odds) if x < 1e100 else 2 * math.log(x) - math.log(dof - 2)
    if dof > 1e5 and odds < 1e-2:
        # The fraction loses digits this near the normal; Hill's (1970) transformation is exact here.
        z = math.sqrt((dof - 0.5) * log_base)
        b = 48 * (dof - 0.5) * (dof - 0.5)
        return normal_log_cdf(-z * (1 + (z * z + 3) / b - 0.4 * (z * z * z / b) * (z * z * z / b)))
    if a < 100:
        log_gamma_ratio = math.lgamma(a + 0.5) - math.lgamma(a)
    else:  # the difference would cancel
        log_gamma_ratio = 0.5 * math.log(a) - (1 - 1 / (24 * a * a)) / (8 * a)
    log_front = log_gamma_ratio - 0.5 * math.log(math.pi) - a * log_base - 0.5 * math.log1p(1 / odds)
    if odds * (a + 1) > 1.5:
        return log_front + math.log(_beta_fraction(a, 0.5, 1 / (1 + odds)) / dof)
    return math.log(0.5 - math.exp(log_front) * _beta_fraction(0.5, a, odds / (1 + odds)))


@formula
def student_log_cdf(x: float, dof: float) -> float:
    """ln CDF of Student's t scaled to unit variance, which needs dof > 2."""
    if math.isnan(x) or not 2 < dof < math.inf:
        return math.nan
    log_tail = _student_log_tail(abs(x), dof)
    return log_tail if x <= 0 else math.log1p(-math.exp(log_tail))


@kernel
def norm_cdf_rows(x: Floats, out: TableOut, status: StatusOut) -> None:
    for i in range(len(x)):
        out[0, i] = normal_cdf(x[i])


@kernel
def norm_logcdf_rows(x: Floats, out: TableOut, status: StatusOut) -> None:
    for i in range(len(x)):
        out[0, i] = normal_log_cdf(x[i])


def norm_ppf_rows(p: Floats, out: TableOut, status: StatusOut) -> None:
    from scipy.special import ndtri

    ndtri(p, out=out[0])


def beta_cdf_rows(x: Floats, a: Floats, b: Floats, out: TableOut, status: StatusOut) -> None:
    from scipy.special import betainc

    betainc(a, b, x, out=out[0])
