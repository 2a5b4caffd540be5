"""A build from the inputs as they stood on a day equals the full build up to that day."""

import pytest

from edp_warehouse.project import registered_models
from tests.support.comparison import assert_same_rows, attach_pair
from tests.support.models import compiled_sql, open_layers
from tests.support.product import rows, value


@pytest.fixture
def pair(demo, cut_demo):
    with attach_pair(demo / "warehouse.duckdb", cut_demo / "warehouse.duckdb") as connection:
        yield connection


def test_the_panel(pair, cut_date):
    assert value(pair, "select max(date) from b.marts.firm_panel").isoformat() == cut_date
    assert_same_rows(pair, "firm_panel", f"date <= '{cut_date}'")


def test_every_model(pair, cut_date):
    solved = rows(pair, "select distinct model from b.marts.firm_edp where status = 'ok'")

    assert {row["model"] for row in solved} == set(registered_models())
    assert_same_rows(pair, "firm_edp", f"date <= '{cut_date}'", tolerance=1e-11)


@pytest.mark.parametrize("method", ["ewma", "arch", "garch", "egarch", "cev"])
def test_every_volatility_method(demo, cut_demo, cut_date, method):
    def panel(workspace):
        with open_layers(workspace, f"volatility.method={method}") as layers:
            some_firms = f"from ({compiled_sql(workspace, 'firm_panel')}) where firm_id < 'SYN0011'"
            query = f"{some_firms} and date <= ? order by firm_id, date"
            return layers.sql(query, params=[cut_date]).to_arrow_table()

    known_then = panel(cut_demo)

    assert method in known_then["vol_source"].unique().to_pylist()
    assert known_then.equals(panel(demo))
