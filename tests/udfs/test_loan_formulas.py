"""The loss of a loan as it is paid down, against quadrature, and Basel's risk weight against its own examples."""

import csv

import numpy as np
import pytest
from scipy.integrate import quad

from edp_udfs.formulas.loan_loss import ANNUITY, BULLET, LINEAR

STARTS = [0, 0.25, 1, 3]


def integrated(hazards, amount, fixed, repayment, years, rate, until):
    def loss_rate(time):
        in_span = np.clip(time - np.array(STARTS), 0, np.diff([*STARTS, np.inf]))
        if repayment == ANNUITY and rate:
            # What is owed is what the payments to come are worth.
            left = (1 - (1 + rate) ** (time - years)) / (1 - (1 + rate) ** -years)
        else:
            left = 1 if repayment == BULLET else 1 - time / years
        hazard = hazards[np.searchsorted(STARTS, time, side="right") - 1]
        return max(amount * left + fixed, 0) * hazard * np.exp(-in_span @ hazards) / (1 + rate) ** time

    end = min(until, years)
    return quad(loss_rate, 0, end, points=[s for s in STARTS if 0 < s < end], epsabs=1e-9, limit=200)[0]


@pytest.mark.parametrize("repayment", [BULLET, LINEAR, ANNUITY])
def test_the_loss_equals_its_integral(call, repayment):
    random = np.random.default_rng(repayment)
    for _ in range(25):
        hazards = 10 ** random.uniform(-4, 0, len(STARTS))
        fixed, rate = random.choice([0, 400, -300, -1200]), random.choice([0, 1e-9, -0.005, 0.03, 0.4])
        terms = 1000, float(fixed), repayment, random.uniform(0.1, 12), float(rate)

        loss = call("_loan_loss", STARTS, hazards.tolist(), *terms)

        expected = [integrated(hazards, *terms, until) for until in (1, np.inf)]
        assert [loss["first_year"], loss["lifetime"]] == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_a_negative_rate_never_loses_more_than_is_lent(call):
    assert call("_loan_loss", [0], [0.3], 1000, 0, BULLET, 50, -0.09)["lifetime"] == 1000


def test_an_undrawn_line_is_at_risk_until_its_maturity(call):
    assert call("_loan_loss", [0], [-np.log(0.9)], 0, 400, ANNUITY, 2, 0)["lifetime"] == pytest.approx(76)


def test_risk_weights_equal_the_committees_examples(call, shared):
    with (shared / "published" / "basel_risk_weights.csv").open() as file:
        examples = list(csv.DictReader(file))

    found = [100 * call("_risk_weight", float(row["pd_pct"]) / 100, 0.4, 2.5) for row in examples]

    assert [f"{weight:.2f}" for weight in found] == [row["rw_pct_sales_50m"] for row in examples]
    assert len(found) == 18


def test_a_risk_weight_holds_its_inputs_within_basels_limits(call):
    def weight(pd, years):
        return call("_risk_weight", pd, 0.4, years)

    assert weight(0, 2.5) == weight(0.0005, 2.5) < weight(0.0006, 2.5)
    assert weight(0.01, 0.1) == weight(0.01, 1) < weight(0.01, 4.9) < weight(0.01, 5) == weight(0.01, 30)
    assert (weight(1, 2.5), weight(1.1, 2.5), weight(None, 2.5)) == (0, None, None)
