import numpy as np
import pytest

import edp_udfs

MODELS = {"normal": "false, null", "student": "false, 4", "first_passage": "true, null"}


def firms_at(rho, model, noise=0.0, size=400):
    """Firms whose default rates are the model's at this rho, times lognormal noise."""
    rng = np.random.default_rng(0)
    assets, vol, drift = rng.uniform(1.05, 3, size), rng.uniform(0.1, 0.5, size), rng.uniform(-0.1, 0.1, size)

    def log_pd(rho):
        if model == "student":
            return np.log(edp_udfs.student_t_edp(edp_udfs.distance_to_default(assets, vol, rho, drift, 2), 4))
        edp = edp_udfs.edp if model == "normal" else edp_udfs.first_passage_edp
        return np.log(edp(assets, vol, 1, drift, 2, rho))

    log_rate = log_pd(rho) + noise * rng.normal(size=size)
    distance = edp_udfs.distance_to_default(assets, vol, 1, drift, 2)
    columns = {"distance": distance, "asset_vol": vol, "asset_drift": drift, "log_rate": log_rate}
    return columns, lambda rho: np.sum((log_pd(rho) - log_rate) ** 2)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("interval", ["0.72, 0.74", "0.05, 1"])
def test_a_known_rho_is_recovered(over_rows, model, interval):
    fit = over_rows(
        f"_refine_rho(list(entry), 2, {MODELS[model]}, {interval})", **firms_at(0.7312345, model)[0]
    )
    assert fit == pytest.approx({"rho": 0.7312345, "sse": 0}, abs=1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_with_noise_it_finds_the_bottom_of_the_parabola(over_rows, model):
    columns, sse = firms_at(0.8, model, noise=2)
    fit = over_rows(f"_refine_rho(list(entry), 2, {MODELS[model]}, 0.5, 1)", **columns)
    below, at, above = (sse(fit["rho"] + step) for step in (-1e-5, 0, 1e-5))
    assert fit["sse"] == pytest.approx(at, rel=1e-12)
    assert abs(0.5e-5 * (above - below) / (above - 2 * at + below)) < 1e-8


@pytest.mark.parametrize("model", MODELS)
def test_the_errors_on_a_grid_are_those_of_each_rho_alone(over_rows, model):
    columns, sse = firms_at(0.8, model, noise=2)
    rhos = [percent / 100 for percent in range(30, 101)]  # more than one block
    errors = over_rows(f"_rho_errors(list(entry), 2, {MODELS[model]}, {rhos})", **columns)
    assert errors == pytest.approx(list(map(sse, rhos)), rel=1e-12)


@pytest.mark.parametrize(("lower", "upper", "expected"), [(0.3, 0.7, 0.7), (0.9, 1, 0.9), (0.61, 0.61, 0.61)])
def test_an_end_is_returned_exactly(over_rows, lower, upper, expected):
    columns, sse = firms_at(0.8, "normal")
    fit = over_rows(f"_refine_rho(list(entry), 2, false, null, {lower}, {upper})", **columns)
    assert fit["rho"] == expected
    assert fit["sse"] == pytest.approx(sse(expected))


def test_null_rows_are_skipped_and_nothing_to_fit_gives_null(call):
    row = {"distance": 1.0, "asset_vol": 0.2, "asset_drift": 0.0, "log_rate": -4.0}
    alone = call("_refine_rho", [row], 1, False, None, 0.5, 1)
    assert call("_refine_rho", [row | {"distance": None}, row], 1, False, None, 0.5, 1) == alone
    for rows, errors in [
        ([row | {"distance": None}, row], [alone["sse"]]),
        ([row | {"distance": None}], [None]),
    ]:
        assert call("_rho_errors", rows, 1, False, None, [alone["rho"]]) == errors
    for rows, lower in [(None, 0.5), ([], 0.5), ([row], 0), ([row], 1.5)]:
        assert call("_refine_rho", rows, 1, False, None, lower, 1) == {"rho": None, "sse": None}
