import duckdb
import jinja2
import pytest

from edp_warehouse.project import PACKAGED_PROJECT
from tests.support.models import compiled_sql, open_layers, run_models
from tests.support.product import rows, value


def test_stock_duckdb_reads_every_mart_and_each_is_described(demo):
    with duckdb.connect(demo / "warehouse.duckdb", read_only=True) as stock:
        tables = rows(stock, "select table_name, comment from duckdb_tables() where schema_name = 'marts'")
        empty = {
            table["table_name"]
            for table in tables
            if stock.sql(f"from marts.{table['table_name']}").to_arrow_table().num_rows == 0
        }
        undescribed = rows(
            stock, "from duckdb_columns() where schema_name = 'marts' and coalesce(comment, '') = ''"
        )

    assert len(tables) == len(list(PACKAGED_PROJECT.glob("models/*/marts/**/*.sql")))
    assert all(table["comment"] for table in tables)
    assert undescribed == []
    # Historical volatility fits nothing.
    assert empty == {"volatility_fits"}


def test_failed_volatility_fits_are_counted_and_fall_back(demo):
    with open_layers(demo, "volatility.method=garch") as layers:
        layers.execute(f"create temp table panel as {compiled_sql(demo, 'firm_panel')}")
        fits = compiled_sql(demo, "volatility_fits").replace('"warehouse"."marts"."firm_panel"', "panel")
        [totals] = rows(layers, f"select sum(n_fits) as tried, sum(n_failed) as failed from ({fits})")
        fallback_is_historical = """
            select bool_and(panel.equity_vol = built.equity_vol)
            from panel join warehouse.marts.firm_panel as built using (firm_id, date)
            where panel.vol_fit_status in ('at_constraint', 'not_converged')
        """

        assert 0 < totals["failed"] < totals["tried"]
        assert value(layers, fallback_is_historical)


def test_dividends_and_fat_tails_reach_firm_edp(demo):
    query = """
        select paid.*, plain.distance_to_default as plain_distance, plain.asset_value - plain.debt_value as equity,
            student_t_edp(paid.distance_to_default, 5) as expected_edp
        from ({}) as paid join warehouse.marts.firm_edp as plain using (firm_id, date, model)
        where paid.status = 'ok' order by firm_id, date limit 1
    """.format(compiled_sql(demo, "firm_edp").replace('"store"."intermediate"."int_edp_merton"', "solved"))
    settings = ["models=merton", "structural.dividend_yield=0.04", "structural.distribution=student_t"]
    with open_layers(demo, *settings, "structural.degrees_of_freedom=5") as layers:
        merton = compiled_sql(demo, "int_edp_merton").replace("int_changed_inputs", "int_model_inputs")
        layers.execute(f"create temp view solved as {merton}")
        [row] = rows(layers, query)

    payout = 0.04 * row["equity"] / row["asset_value"]
    assert row["distance_to_default"] == pytest.approx(row["plain_distance"] - payout / row["asset_vol"])
    assert row["edp"] == pytest.approx(row["expected_edp"], rel=1e-9)


@pytest.mark.parametrize(
    ("arguments", "good", "bad"),
    [
        ({"key": ["a", "b"]}, "(1, 1), (1, 2)", "(1, 1), (1, 1)"),
        ({"key": ["a", "b"]}, "(1, 1)", "(1, null)"),
        ({"holds": {"positive": "a > 0", "ordered": "a < b"}}, "(1, 2)", "(2, 1)"),
        ({"holds": {"ordered": "a < b"}}, "(1, 2)", "(1, null)"),
        (
            {
                "ties_out": {
                    "whole": {"total": "sum(hash(a))", "to": "(values (1), (2)) as t (a)", "where": "b = 0"}
                }
            },
            "(1, 0), (2, 0), (3, 1)",
            "(1, 0), (1, 0)",
        ),
    ],
)
def test_each_check_of_the_generic_data_test_can_fail(arguments, good, bad):
    source = (PACKAGED_PROJECT / "macros" / "is_sound.sql").read_text()
    macro = jinja2.Template(
        source.replace("{% test", "{% macro").replace("endtest", "endmacro")
    ).module.is_sound

    def failures(values):
        return duckdb.sql(macro(f"(values {values}) as model (a, b)", **arguments)).fetchall()

    assert not failures(good)
    assert len(failures(bad)) == 1


@pytest.mark.parametrize("damage", ["where model <> 'riv'", "where (model, date) <> ('kmv', '2022-06-01')"])
def test_the_tie_out_of_firm_edp_finds_lost_rows(demo, damage):
    test = compiled_sql(demo, "firm_edp_has_each_panel_row_once")
    with open_layers(demo) as layers:
        layers.execute(f"create temp view damaged as from warehouse.marts.firm_edp {damage}")

        assert len(rows(layers, test.replace('"warehouse"."marts"."firm_edp"', "damaged"))) == 1


def test_a_transition_row_that_does_not_sum_to_one_is_found(demo):
    cell = "select 1 agency, 1 model, 1 rating_method, 1 as method, 1 horizon_years, 1 from_rating, 0.99 probability"
    connection = run_models(demo, {"rating_transitions": cell}, [])

    assert len(rows(connection, compiled_sql(demo, "transition_rows_sum_to_one"))) == 1
