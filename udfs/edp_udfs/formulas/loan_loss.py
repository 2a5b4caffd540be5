"""What a loan is expected to lose as it is paid down, before its LGD.

With survival S, hazard h and the continuous rate d, that is the integral of

    max(balance(t) + fixed, 0) exp(-d t) S(t) h(t) dt

where `fixed` is the converted undrawn amount less the collateral. Repayment is continuous. The hazard is constant
within each span of the curve, and every balance is a + b t + c exp(d t), so each span has a closed form.
"""

import math

from edp_udfs.jit import Floats, Integers, StatusOut, TableOut, formula, kernel
from edp_udfs.status import OK

BULLET, LINEAR, ANNUITY = range(3)
_NO_RATE = 1e-7  # over a whole life; below it an annuity is repaid in equal parts


@formula
def _mean_decay(x: float) -> float:
    """The mean of exp(-x u) for u from 0 to 1."""
    return -math.expm1(-x) / x if x != 0 else 1.0


@formula
def _mean_ramp(x: float) -> float:
    """The mean of u exp(-x u)."""
    if abs(x) < 1e-3:
        return 1 / 2 - x / 3 + x * x / 8 - x**3 / 30
    return (_mean_decay(x) - math.exp(-x)) / x


@formula
def _schedule(
    amount: float, fixed: float, repayment: float, years: float, rate: float
) -> tuple[float, float, float, float]:
    """a, b and c, and the time from which the loan is repaid or wholly covered."""
    if amount + fixed <= 0 or years <= 0:
        return 0.0, 0.0, 0.0, 0.0
    if repayment == BULLET or amount == 0:
        return amount + fixed, 0.0, 0.0, years
    repaid_until_covered = min(1 + fixed / amount, 1.0)
    if repayment == LINEAR or abs(rate * years) < _NO_RATE:
        return amount + fixed, -amount / years, 0.0, years * repaid_until_covered
    growth = math.expm1(rate * years)
    end = math.log1p(growth * repaid_until_covered) / rate
    return amount + fixed + amount / growth, 0.0, -amount / growth, end


@formula
def _loss_until(
    end: float, starts: Floats, hazards: Floats, rate: float, a: float, b: float, c: float
) -> float:
    loss, discounted_survival = 0.0, 1.0
    for k in range(len(starts)):
        start = starts[k]
        length = (min(starts[k + 1], end) if k + 1 < len(starts) else end) - start
        if length <= 0:
            break
        decay = (hazards[k] + rate) * length
        exposure = (a + b * start) * _mean_decay(decay)
        if b != 0:
            exposure += b * length * _mean_ramp(decay)
        if c != 0:
            exposure += c * math.exp(rate * start) * _mean_decay(hazards[k] * length)
        loss += discounted_survival * hazards[k] * length * exposure
        discounted_survival *= math.exp(-decay)
    return loss


@kernel
def loan_loss_rows(
    start_offsets: Integers,
    starts: Floats,
    hazard_offsets: Integers,
    hazards: Floats,
    amount: Floats,
    fixed: Floats,
    repayment: Floats,
    years: Floats,
    yearly_rate: Floats,
    out: TableOut,
    status: StatusOut,
) -> None:
    """From defaults in the first year, and over the whole life. The last span of a curve runs on for ever."""
    status[:] = OK
    for i in range(len(amount)):
        spans = starts[start_offsets[i] : start_offsets[i + 1]]
        curve = hazards[hazard_offsets[i] : hazard_offsets[i + 1]]
        rate, today = math.log1p(yearly_rate[i]), amount[i] + fixed[i]
        if len(curve) != len(spans) or not math.isfinite(today + repayment[i] + years[i] + rate):
            out[:, i] = math.nan
            continue
        a, b, c, end = _schedule(amount[i], fixed[i], repayment[i], years[i], rate)
        for field, horizon in enumerate((min(end, 1.0), end)):
            # A negative rate must not make a later default cost more than one today.
            out[field, i] = max(min(_loss_until(horizon, spans, curve, rate, a, b, c), today), 0.0)
