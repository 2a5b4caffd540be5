import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial.hermite_e import hermegauss
from scipy.stats import binom, norm

from edp_udfs.formulas.capital import basel_correlation

CONFIDENCES = [0.9, 0.99, 0.999]
FIVE = {
    "firm": np.arange(5),
    "industry": np.array([0, 0, 1, 1, 2]),
    "pd": np.array([0.002, 0.01, 0.03, 0.08, 0.2]),
    "loss": np.array([900.0, 410, 230, 120, 55]),
}


@pytest.fixture
def simulate(over_rows):
    def simulate(positions, correlation="null", industry_share=0.3, n_years="null", seed=1):
        columns = {"portfolio": np.zeros(len(positions["pd"]))} | positions
        row = (
            "{portfolio: portfolio::int, firm: firm::double, industry: industry::double, pd: pd, loss: loss}"
        )
        settings = f"{CONFIDENCES}, {correlation}, {industry_share}, {n_years}, {seed}"
        result = over_rows(f"_portfolio_losses(list({row}), {settings})", **columns)
        return {name: pd.DataFrame(result[name]) for name in ("measures", "contributions", "bins")}

    return simulate


def exact_measures(losses, chances, confidence):
    """Value at risk, expected shortfall, and the weight of each outcome in the shortfall."""
    order = np.argsort(losses)
    cumulative = chances[order].cumsum()
    weights = np.empty(len(losses))
    weights[order] = np.diff(cumulative.clip(confidence), prepend=confidence) / (1 - confidence)
    return losses[order][cumulative.searchsorted(confidence)], weights @ losses, weights


@pytest.fixture(scope="module")
def enumerated():
    """The 32 outcomes of the five firms and their chances, by quadrature over the market and each industry."""
    outcomes = np.array(list(itertools.product([0, 1], repeat=5)))
    nodes, weights = hermegauss(60)
    weights = weights / weights.sum()
    common = np.sqrt(0.7) * nodes[:, None, None] + np.sqrt(0.3) * nodes[:, None]
    r = basel_correlation(FIVE["pd"])
    conditional = norm.cdf((norm.ppf(FIVE["pd"]) - np.sqrt(r) * common) / np.sqrt(1 - r))
    each = np.where(outcomes[:, None, None], conditional, 1 - conditional)
    given_market = np.prod(
        [each[..., FIVE["industry"] == k].prod(axis=-1) @ weights for k in range(3)], axis=0
    )
    return outcomes, given_market @ weights


def test_basels_correlation_runs_from_24_to_12_percent():
    # At 1% the weight is (1 - exp(-0.5)) / (1 - exp(-50)) = 0.39347.
    assert basel_correlation(np.array([0, 0.01, 1])) == pytest.approx([0.24, 0.192784, 0.12], abs=1e-6)


def test_five_firms_match_exact_enumeration(simulate, enumerated):
    outcomes, chances = enumerated
    result = simulate(FIVE)

    for found in result["measures"].itertuples():
        value_at_risk, shortfall, weights = exact_measures(outcomes @ FIVE["loss"], chances, found.confidence)
        shares = result["contributions"].query("confidence == @found.confidence").sort_values("firm")
        assert abs(found.value_at_risk - value_at_risk) <= 3 * found.value_at_risk_std_error
        assert (
            abs(found.expected_shortfall - shortfall)
            <= 3 * found.expected_shortfall_std_error
            < 0.05 * shortfall
        )
        assert shares.expected_shortfall.to_numpy() == pytest.approx(
            weights @ outcomes * FIVE["loss"], abs=0.03 * shortfall
        )


def test_the_bins_hold_the_exact_chances(simulate, enumerated):
    outcomes, chances = enumerated
    bins = simulate(FIVE)["bins"]
    exact, _ = np.histogram(outcomes @ FIVE["loss"], [*bins.loss_from, np.inf], weights=chances)

    assert bins.probability.sum() == pytest.approx(1)
    assert bins.probability.to_numpy() == pytest.approx(exact, abs=0.004)


def test_the_stated_error_is_near_the_spread_between_seeds(simulate):
    random = np.random.default_rng(0)
    book = {"firm": np.arange(60), "industry": np.arange(60) % 4, "pd": random.uniform(0, 0.04, 60)}
    book["loss"] = random.lognormal(size=60)
    runs = pd.concat(simulate(book, n_years=10_000, seed=seed)["measures"] for seed in range(40)).groupby(
        "confidence"
    )

    for measure in ("value_at_risk", "expected_shortfall"):
        assert (runs[measure].std() / runs[f"{measure}_std_error"].mean()).between(0.5, 1.3).all()


@pytest.mark.parametrize("correlation", ["null", 0.3])
def test_many_equal_firms_match_vasiceks_limit(simulate, correlation):
    n, p = 4000, 0.02
    book = {"firm": np.arange(n), "industry": np.zeros(n), "pd": np.full(n, p), "loss": np.full(n, 1 / n)}
    r = basel_correlation(np.array(p)) if correlation == "null" else correlation

    def loss_rate(level):
        return norm.cdf((norm.ppf(p) + np.sqrt(r) * norm.ppf(level)) / np.sqrt(1 - r))

    # The finite book lies a little above its limit.
    markets = np.linspace(-6, 6, 601)
    chances = binom.pmf(np.arange(n + 1)[:, None], n, loss_rate(norm.cdf(markets))) @ norm.pdf(markets) * 0.02

    for found in simulate(book, correlation)["measures"].itertuples():
        value_at_risk, shortfall, _ = exact_measures(np.arange(n + 1) / n, chances, found.confidence)
        assert value_at_risk == pytest.approx(loss_rate(found.confidence), rel=0.01)
        assert (
            abs(found.value_at_risk - value_at_risk)
            <= 3 * found.value_at_risk_std_error
            < 0.1 * value_at_risk
        )
        assert abs(found.expected_shortfall - shortfall) <= 3 * found.expected_shortfall_std_error


def test_contributions_sum_to_the_total(simulate):
    result = simulate(FIVE | {"portfolio": np.array([1, 1, 2, 2, 2])}, n_years=5000)
    keys, columns = ["portfolio", "confidence"], ["value_at_risk", "expected_shortfall"]

    pd.testing.assert_frame_equal(
        result["contributions"].groupby(keys)[columns].sum(),
        result["measures"].set_index(keys)[columns],
        rtol=1e-12,
    )


def test_loans_to_one_firm_default_together_and_only_the_seed_changes_the_draws(simulate):
    halves = {
        name: np.tile(column, 2)[::-1].copy() for name, column in (FIVE | {"loss": FIVE["loss"] / 2}).items()
    }
    whole = simulate(FIVE, n_years=5000)["measures"]

    assert whole.equals(simulate(halves, n_years=5000)["measures"])
    assert not whole.equals(simulate(FIVE, n_years=5000, seed=2)["measures"])


def test_a_book_in_one_industry_is_riskier_than_a_spread_one(simulate):
    book = {"firm": np.arange(200), "pd": np.full(200, 0.02), "loss": np.ones(200)}
    one, many = (
        simulate(book | {"industry": np.arange(200) % k}, n_years=20_000)["measures"] for k in (1, 20)
    )

    assert (one.expected_shortfall > 1.05 * many.expected_shortfall).all()


@pytest.mark.parametrize(("pd_1y", "loss"), [(0.0, 0), (1.0, 1715)])
def test_a_certain_outcome_has_no_error(simulate, pd_1y, loss):
    result = simulate(FIVE | {"pd": np.full(5, pd_1y)}, n_years=1000)

    assert result["measures"].iloc[0].tolist()[2:] == [loss, 0, loss, 0]
    assert result["bins"].probability.tolist() == pytest.approx([1])


def test_an_impossible_position_is_an_error(simulate):
    with pytest.raises(Exception, match="A portfolio needs"):
        simulate(FIVE | {"loss": -FIVE["loss"]})
