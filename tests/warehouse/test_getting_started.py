"""The getting-started page, followed to the letter, and the same rows as DataFrames."""

import openpyxl
import pytest

from tests.support.comparison import assert_same_rows, attach_pair
from tests.support.docs import all_documented, blocks, documented, text_of
from tests.support.product import edp
from tests.support.shown_output import build_getting_started, with_true_output


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return build_getting_started(tmp_path_factory.mktemp("started"))


def test_the_commands_print_what_the_page_shows(folder):
    true = with_true_output("getting-started", lambda arguments: edp(*arguments, cwd=folder).stdout)
    assert text_of("getting-started") == true, "run `make examples`"

    for arguments in all_documented("getting-started", "edp report"):
        edp(*arguments, cwd=folder)
    assert "YANAGI" in (folder / "report.html").read_text(encoding="utf-8")
    assert any(
        "MOMIJI" in row for sheet in openpyxl.load_workbook(folder / "borrowers.xlsx") for row in sheet.values
    )


def test_the_notebook_example_builds_the_same_warehouse_from_frames(folder, monkeypatch):
    monkeypatch.chdir(folder)
    [example] = blocks("python", "python")
    notebook = {}
    exec(example, notebook)
    assert sorted(notebook["latest"].firm_id) == ["KAEDE", "MOMIJI", "SAKURA", "YANAGI"]
    assert notebook["stressed"].pd_1y[1] > notebook["stressed"].pd_1y[0]
    ignored = ("built_at", "studies_built_at", "file", "line")
    with attach_pair(folder / "warehouse.duckdb", folder / "credit" / "warehouse.duckdb") as pair:
        tables = pair.sql("select table_name from duckdb_tables() where schema_name = 'marts'").fetchall()
        for table in {name for (name,) in tables} - {"input_lines"}:
            assert_same_rows(pair, table, tolerance=1e-12, ignoring=ignored, may_be_empty=table != "firm_pd")

    assert "prices: 3 removed" in edp(*documented("python", "edp forget"), cwd=folder / "credit").stdout
