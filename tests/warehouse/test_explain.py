import csv
import re
import shutil

import duckdb
import pytest

from edp_warehouse.explain.lineage import column_lineage
from edp_warehouse.project import registered_models
from edp_warehouse.terminal.number_text import percent
from edp_warehouse.workspace import Workspace
from tests.support.product import edp, rows


@pytest.fixture(scope="module")
def explained(demo):
    return edp("explain", "SYN0022", "-w", demo).stdout


def line_of(text, start):
    return next(line for line in text.splitlines() if line.startswith(start))


def test_every_models_result_is_the_marts(explained, marts):
    results = rows(marts, "from marts.firm_edp where firm_id = 'SYN0022' qualify date = max(date) over ()")

    assert len(results) == len(registered_models())
    for result in results:
        assert f"{result['edp']:.2%}" in line_of(explained, result["model"] + " ")


def test_an_edp_stands_beside_its_adjusted_one_and_its_caution(explained, marts):
    latest = "from marts.{} where firm_id = 'SYN0022' and model = '{}' order by date desc limit 1"
    [miyoshi] = rows(marts, latest.format("firm_edp", "miyoshi"))

    for model in ("riv", "first_passage"):
        [row] = rows(marts, latest.format("firm_edp_adjusted", model))
        assert line_of(explained, f"{model} ").split()[2:4] == [
            percent(row["edp"]),
            percent(row["edp_adjusted"]),
        ]
    peers = f"{miyoshi['n_peers']} peer(s), with a slope of {miyoshi['peer_slope']:.2f}"
    assert line_of(explained, "miyoshi:").startswith(f"miyoshi: {peers}; it may mislead, as ")


def test_the_cited_lines_hold_the_cited_values(explained, demo):
    def cited(start):
        file, number = re.search(r"(\w+\.csv), line (\d+)", line_of(explained, start)).groups()
        lines = (demo / "inputs" / file).read_text(encoding="utf-8").splitlines()
        return next(csv.reader([lines[int(number) - 1]]))

    close = line_of(explained, "close").split()[1].replace(",", "")
    liabilities = line_of(explained, "total_liabilities").split()[1].replace(",", "")

    assert cited("close")[0] == "SYN0022"
    assert float(cited("close")[2]) == float(close)
    assert liabilities in [cell.removesuffix(".0") for cell in cited("Statement in force")]


def test_the_calibrated_probability_and_the_drivers_are_the_marts(explained, marts):
    [pd] = rows(marts, "from marts.firm_pd where firm_id = 'SYN0022' order by date desc limit 1")
    [drivers] = rows(marts, "from marts.edp_drivers where firm_id = 'SYN0022'")

    assert f"{pd['pd_1y']:.2%}" in line_of(explained, "Calibrated probability")
    assert f"Change since {drivers['date_before']}" in explained
    assert line_of(explained, "price  ").endswith(f"{100 * drivers['price']:+.3g}")
    assert line_of(explained, "total  ").endswith(f"{100 * drivers['edp_change']:+.3g}")


def test_it_opens_with_why_the_probability_moved_and_what_makes_up_its_level(explained, marts):
    of_firm = "where firm_id = 'SYN0022' and driver = 'share_price'"
    [move], [level] = (
        rows(marts, f"from {table} {of_firm}")
        for table in ("(from pd_drivers where months = 1)", "pd_factors")
    )

    assert explained.index(f"from {move['pd_1y_before']:.2%} on {move['date_before']}") < explained.index(
        "merton"
    )
    assert line_of(explained, "share price  ").endswith(f"{100 * move['change']:+.4f}")
    assert line_of(explained, "share price, change").endswith(f"x {level['factor']:.2f}")


def test_a_row_without_a_result_says_what_is_missing(demo):
    printed = edp("explain", "SYN0022", "2020-01-12", "-w", demo).stdout

    assert "on 2020-01-10, its last price date by 2020-01-12" in printed
    assert "4 returns are fewer than volatility.min_returns" in printed


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["syn0022"], 2, "Did you mean SYN0022"),
        (["SYN0022", "1999-01-01"], 1, "its first is of 2020-01-06"),
        (["SYN0022", "yesterday"], 2, "yesterday"),
        ([], 2, "either a FIRM or a --column"),
        (["--column", "marts.firm_edp.epd"], 2, "Did you mean edp"),
    ],
)
def test_a_wrong_question_gets_a_clear_answer(demo, arguments, status, message):
    assert message in edp("explain", *arguments, "-w", demo, status=status).stderr


def input_columns(demo, column):
    return set(column_lineage(Workspace(demo), column).partition("Input columns")[2].split())


def test_lineage_reaches_the_inputs_through_unions_structs_and_lists(demo):
    found = input_columns(demo, "marts.firm_edp.edp")

    assert {"raw.prices.close", "raw.statements.total_liabilities", "raw.yield_curve.yield_pct"} <= found
    assert not [name for name in found if name.startswith(("raw.ratings", "raw.defaults"))]
    assert input_columns(demo, "firm_panel.volume") == {"raw.prices.volume"}


def test_every_mart_has_a_lineage(demo, marts):
    query = """
        select table_name, last(column_name order by column_index) from duckdb_columns()
        where schema_name = 'marts' group by table_name
    """

    for table, column in marts.sql(query).fetchall():
        assert column_lineage(Workspace(demo), f"marts.{table}.{column}").startswith(f"{table}.{column}")


def test_a_warehouse_without_the_newer_marts_is_explained_and_reported_before_its_next_build(demo, tmp_path):
    with duckdb.connect(shutil.copy(demo / "warehouse.duckdb", tmp_path)) as earlier:
        for mart in ("firm_latest", "pd_history", "build_history", "alerts", "overrides", "portfolio_risk"):
            earlier.execute(f"drop table marts.{mart}")
        for mart, column in [
            ("firm_pd", "pd_grade"),
            ("build_info", "reference_model"),
            ("firm_panel", "income_period_end"),
        ]:
            earlier.execute(f"alter table marts.{mart} drop column {column}")

    assert "as an earlier release made it" in edp("explain", "SYN0022", "-w", tmp_path).stdout
    edp("report", "-w", tmp_path)
    assert "An earlier release built this warehouse" in (tmp_path / "report.html").read_text(encoding="utf-8")
