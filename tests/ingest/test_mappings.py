"""Mappings, on the examples that the manual gives."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import xlsxwriter
from pydantic import ValidationError

from edp_ingest.spec.mappings import matches
from edp_ingest.spec.options import IngestOptions
from edp_ingest.spec.tables import TABLES
from tests.ingest.desk import read

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = (DOCS / "mappings.md").read_text(encoding="utf-8")
EXAMPLES = tomllib.loads("".join(re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)))["ingest"]


def test_crsp_and_compustat_join_up(desk):
    desk.write(
        "crsp_daily.csv",
        "PERMNO,date,TICKER,PRC,VOL,RET,SHROUT,CFACPR\n"
        "10001,20240104,AC,-50.5,0,C,200,2\n10001,20240105,AC,26,9,0.03,400,1\n10001,20240108,AC,,,B,400,0\n",
    )
    desk.write(
        "fundq.csv",
        "GVKEY,datadate,indfmt,consol,datafmt,tic,curcdq,rdq,atq,dlcq,dlttq,lctq,ltq\n"
        "1234,12/31/2023,INDL,C,STD,AC,USD,2/1/2024,9,1,2,3,5.125\n1234,12/31/2023,FS,C,STD,AC,USD,2/1/2024,9,,,,6\n",
    )
    desk.write("aliases.csv", re.search(r"```csv\n(.*?)```", MANUAL, re.DOTALL)[1])
    assert desk.load(**EXAMPLES).warnings() == [
        "The pattern 'desk/marks.xlsx' in [[ingest.files]] matches no file."
    ]
    assert desk.rows("select date, firm_id, close, adj_close, shares_outstanding from raw.prices") == [
        ("2024-01-04", "PERMNO10001", 50.5, 25.25, 200_000),
        ("2024-01-05", "PERMNO10001", 26, 26, 400_000),
        ("2024-01-08", "PERMNO10001", None, None, 400_000),
    ]
    query = "select firm_id, available_on, total_liabilities, currency from raw.statements"
    assert desk.rows(query) == [("PERMNO10001", "2024-02-01", 5_125_000, "USD")]
    assert desk.rows("select kind, line from raw.findings") == [("filtered_out", 3)]


def test_a_wide_sheet(desk):
    (desk.folder / "desk").mkdir()
    with xlsxwriter.Workbook(desk.folder / "desk/marks.xlsx") as book:
        for sheet in map(book.add_worksheet, ("5y", "10y")):
            sheet.write_row(0, 0, ["Date", "acme"])
            sheet.write_row(1, 0, ["01/02/2024", 1.5])
    result = read(desk.folder / "desk/marks.xlsx", **EXAMPLES)
    assert result.values("spreads", "firm_id date spread_bp") == [("acme", "2024-02-01", 150)]


def test_constants_and_missing_marks(desk):
    constants = {"tenor_years": 0.25, "currency": "eur"}
    mapping = {
        "pattern": "e*",
        "table": "yield_curve",
        "constants": constants,
        "missing": [-99],
        "decimal": "comma",
    }
    text = "day;rate\n2024-01-04;1,5\n2024-01-05;-99\n"
    result = desk.read("euribor.csv", text, files=[mapping], rate_unit="percent")
    assert result.values("yield_curve", "tenor_years currency yield_pct") == [
        (0.25, "EUR", 1.5),
        (0.25, "EUR", None),
    ]


def test_a_mapped_column_that_the_file_lacks_is_refused(desk):
    assert "'SHROUT'" in desk.refusal("crsp.csv", "PERMNO,date,PRC,VOL\n", **EXAMPLES)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("A[1].csv", True),
        ("a?1?.*", True),
        ("b.zip", True),
        ("in/*/a*", True),
        ("in", True),
        ("1].csv", False),
        ("in/a*", False),
    ],
)
def test_patterns(pattern, expected):
    assert matches(pattern, "/in/b.zip/a[1].csv") == expected


@pytest.mark.parametrize(
    "mapping",
    [
        {"table": "price"},
        {"table": "prices", "scale": {"date": 2}},
        {"table": "prices", "columns": {"px": "a"}},
        {"scale": {"close": 2}},
        {"encoding": "klingon"},
        {"colums": {}},
    ],
)
def test_a_wrong_mapping_is_an_error(mapping):
    with pytest.raises(ValidationError):
        IngestOptions(files=[{"pattern": "*", **mapping}])


def test_the_manual_names_every_table_and_column():
    text = (DOCS / "inputs.md").read_text(encoding="utf-8")
    names = {*TABLES, *(column for table in TABLES.values() for column in table.input_columns)}
    assert {name for name in names if f"`{name}`" not in text} == set()


def test_options_import_nothing_heavy():
    script = "import sys, edp_ingest.spec.options; print({'duckdb', 'numpy', 'pyarrow'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
