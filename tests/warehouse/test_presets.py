"""Each paper's preset on the demo market. One is built over the demo's build, so its settings must take hold."""

import math
import statistics

import pytest

import edp_warehouse
from tests.support.comparison import assert_same_rows, attach_pair
from tests.support.docs import documented
from tests.support.models import replayed
from tests.support.product import ONE_THREAD, edp, rows, value


def assert_volatility_window(marts, window):
    latest = rows(
        marts, "from marts.firm_panel where firm_id = 'SYN0001' order by date desc limit ?", [window]
    )

    assert latest[0]["equity_vol"] == pytest.approx(
        statistics.stdev(row["log_return"] for row in latest) * math.sqrt(250)
    )


def size_cuts(marts):
    return value(marts, "select list(upper_market_cap order by segment) from marts.size_classes")


def test_iwata2000(demo_copy):
    marts = replayed(
        demo_copy, "iwata2000", "models=riv", marts=["size_classes", "firm_edp_adjusted", "build_info"]
    )

    assert_volatility_window(marts, 125)
    assert value(marts, "select agency from marts.build_info") == "Moody's"
    assert size_cuts(marts) == [50e9, 300e9, 1000e9, None]
    assert value(marts, "select count(*) from marts.firm_edp_adjusted where grouping = 'industry_size'") > 0


def test_funaki2008(demo_copy):
    marts = replayed(demo_copy, "funaki2008", "models=merton", marts=["size_classes", "error_rates"])
    grid = value(marts, "select list(distinct rho order by rho) from marts.forbearance_grid")
    evaluated = "select max(n_obs) from marts.error_rates where model = 'merton'"
    solved = "select count(edp) from marts.firm_edp join marts.firm_panel using (firm_id, date) where not is_in_default"

    assert value(marts, "select list(distinct model) from marts.firm_edp") == ["merton"]
    assert size_cuts(marts) == [10e9, 100e9, 500e9, None]
    assert grid == [percent / 100 for percent in range(90, 101)]
    assert value(marts, "select bool_and(is_in_sample and rho in ?) from marts.firm_edp_adjusted", [grid])
    assert value(marts, evaluated) == value(marts, solved)


def test_saito1998(demo, demo_copy):
    quick = "--set=transitions.resamples=20", "--set=portfolio.simulations=2000", ONE_THREAD
    edp(*documented("papers", "--preset saito1998"), "-w", demo_copy, *quick)
    marts = edp_warehouse.connect(demo_copy)
    dates = "select count(distinct date) from marts.{} where model = 'boness' and {}"

    assert_volatility_window(marts, 60)
    with attach_pair(demo / "warehouse.duckdb", demo_copy / "warehouse.duckdb") as pair:
        assert_same_rows(pair, "firm_pd", tolerance=1e-12)
    assert value(marts, dates.format("edp_distribution", "true")) == value(
        marts, dates.format("firm_edp", "edp >= 0")
    )
