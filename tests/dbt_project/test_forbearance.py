import numpy as np
import pytest
from scipy import stats

from tests.support.models import run_models
from tests.support.product import rows, value

TRUE_RHO = {"steel": 0.7234, "ships": 0.8911, "banks": 1.25}


def fit(demo, noise, *settings):
    """Fit rho to firms whose ratings' default rates are their EDPs at the true rho, times a random error."""
    random = np.random.default_rng(3)
    cell = np.repeat(range(len(TRUE_RHO)), 600)
    vol, distance = random.uniform(0.1, 0.4, len(cell)), random.uniform(0.5, 3, len(cell))
    rho = np.array(list(TRUE_RHO.values()))[cell]
    log_rate = stats.norm.logcdf(np.log(rho) / vol - distance) + random.normal(0, noise, len(cell))
    columns = {"cell": cell, "asset_vol": vol, "distance_to_default": distance, "log_rate": log_rate}
    unnested = ", ".join(f"unnest({values.tolist()})::double as {name}" for name, values in columns.items())
    given = {
        "int_rho_observations": f"""
            select 'merton' as model, 'x' as agency, 'first_half' as half, 0::double as asset_drift, {unnested}
        """,
        "int_model_samples": "select 'merton' as model, date '2020-01-01' as split_date",
        "int_sample_dates": "select date '2020-01-01' as split_date",
        "int_cell_segments": f"""
            select unnest(range({len(TRUE_RHO)})) as cell, 'industry' as grouping, unnest({list(TRUE_RHO)}) as segment
        """,
    }
    connection = run_models(demo, given, ["forbearance_grid", "forbearance"], *settings)
    return {row["segment"]: row for row in rows(connection, "from forbearance where period = 'full'")}


@pytest.mark.parametrize(("noise", "tolerance"), [(0, 1e-6), (0.5, 0.003)])
def test_a_known_rho_is_recovered(demo, noise, tolerance):
    fits = fit(demo, noise)

    for industry in ("steel", "ships"):
        assert fits[industry]["rho"] == pytest.approx(TRUE_RHO[industry], abs=tolerance)
        assert not fits[industry]["is_at_bound"]
    assert (fits["banks"]["rho"], fits["banks"]["is_at_bound"]) == (1, True)


def test_without_refinement_rho_stays_on_the_grid(demo):
    fits = fit(demo, 0, "calibration.refine=false", "calibration.rho_min=0.8")

    assert (fits["ships"]["rho"], fits["ships"]["is_at_bound"]) == (0.89, False)
    assert (fits["steel"]["rho"], fits["steel"]["is_at_bound"]) == (0.8, True)


def test_the_adjusted_edp_is_the_public_function_at_the_applied_rho(marts):
    worst = """
        select max(abs(edp_adjusted - if(
            model = 'first_passage',
            first_passage_edp(asset_value, asset_vol, default_point, asset_drift, 1, rho),
            edp(asset_value, asset_vol, default_point, asset_drift, 1, rho)
        )))
        from marts.firm_edp_adjusted join marts.firm_edp using (firm_id, date, model) where rho < 1
    """

    assert value(marts, worst) < 1e-9


def test_every_model_is_calibrated_evaluated_and_rated(marts):
    def models(table):
        return {row["model"] for row in rows(marts, f"select distinct model from marts.{table}")}

    assert models("forbearance") == models("firm_edp") - {"spread"}
    for table in (
        "firm_edp_adjusted",
        "error_rates",
        "discrimination",
        "implied_ratings",
        "rating_transitions",
    ):
        assert models(table) >= models("firm_edp")
    assert value(
        marts, "select bool_and(edp = edp_adjusted) from marts.firm_edp_adjusted where model = 'spread'"
    )
