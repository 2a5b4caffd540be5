"""The getting-started page, followed to the letter, and the same rows as DataFrames."""

import re
import shlex

import openpyxl
import pytest

from tests.support.comparison import assert_same_rows, attach_pair
from tests.support.product import ROOT, edp

PAGE = (ROOT / "docs" / "getting-started.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder, and each output that the page shows beside what its command printed."""
    folder, outputs, printed = tmp_path_factory.mktemp("started"), [], ""
    (folder / "inputs").mkdir()
    names = iter(re.findall(r"\*\*`(inputs/\w+\.csv)`\*\*", PAGE))
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", PAGE):
        if language == "csv":
            (folder / next(names)).write_text(block)
        elif language == "sh":
            printed = "".join(edp(*shlex.split(line)[1:], cwd=folder).stdout for line in block.splitlines())
        else:
            outputs.append((block, printed))
    return folder, outputs


def test_the_commands_print_what_the_page_shows(followed):
    folder, outputs = followed
    assert len(outputs) == 3
    for shown, printed in outputs:
        assert shown in printed
    assert "YANAGI" in (folder / "report.html").read_text(encoding="utf-8")
    assert openpyxl.load_workbook(folder / "borrowers.xlsx").active.max_row == 4


def test_the_notebook_example_builds_the_same_warehouse_from_frames(followed, monkeypatch):
    folder, _ = followed
    monkeypatch.chdir(folder)
    [example] = re.findall(
        r"(?s)```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    )
    notebook = {}
    exec(example, notebook)
    assert sorted(notebook["latest"].firm_id) == ["KAEDE", "SAKURA", "YANAGI"]
    ignored = ("built_at", "studies_built_at", "file", "line")
    with attach_pair(folder / "warehouse.duckdb", folder / "credit" / "warehouse.duckdb") as pair:
        tables = pair.sql("select table_name from duckdb_tables() where database_name = 'a'").fetchall()
        for table in {name for (name,) in tables} - {"input_lines"}:
            assert_same_rows(pair, table, tolerance=1e-12, ignoring=ignored, may_be_empty=table != "firm_pd")
