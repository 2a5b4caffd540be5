import csv
import json
import math
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pyarrow.parquet
import pytest

from edp_warehouse import xlsx_file
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.errors import EdpError

AWKWARD = """
    select '0050' as id, '-inf'::double as low, 0.1::double + 0.2::double as x, null::double as x,
        12345678901234567890.12 as amount, sum(9007199254740993) as total, date '2024-02-29' as day,
        true as flag, '' as blank, '日本, "NaN"' as name
"""
NAMES = ["id", "low", "x", "x_1", "amount", "total", "day", "flag", "blank", "name"]
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\tx", "\rx", " =1", "＝1", '=HYPERLINK("a","b")', "-1\n"]
PLAIN = ["-1.5e-3", "+81", "a=b", "a;=b", "'x", "{=1}", "http://localhost/", "<r><t>x</t></r>", "two\nlines"]


def as_header_and_row(texts):
    return "select " + ", ".join(f"{literal(text)} as {identifier(text)}" for text in texts)


def cells(path):
    return list(openpyxl.load_workbook(path).active.iter_rows())


def test_csv_is_exact(export):
    assert export(AWKWARD, "a.csv").read_text(encoding="utf-8").splitlines() == [
        ",".join(NAMES),
        "0050,-inf,0.30000000000000004,,12345678901234567890.12,9007199254740993,"
        '2024-02-29,true,"","日本, ""NaN"""',
    ]


def test_json_is_exact_and_strictly_valid(export):
    def load(query):
        return json.loads(
            export(query, "a.json").read_bytes(), parse_float=Decimal, parse_constant=pytest.fail
        )

    values = ["0050", "-Infinity", Decimal("0.30000000000000004"), None, Decimal("12345678901234567890.12")]
    values += [2**53 + 1, "2024-02-29", True, "", '日本, "NaN"']
    assert load(AWKWARD) == [dict(zip(NAMES, values, strict=True))]
    nested = """select {'a': ['nan'::double, 'inf']} as s, '{"k": [1]}'::json as "it's ""j"" ",
        -0.5::decimal(2, 2) d"""
    assert load(nested) == [{"s": {"a": ["NaN", "Infinity"]}, 'it\'s "j" ': {"k": [1]}, "d": Decimal("-0.5")}]
    assert load("select 1 where false") == []


def test_parquet_is_exact(export):
    values = ["0050", -math.inf, 0.1 + 0.2, None, Decimal("12345678901234567890.12"), 2**53 + 1]
    values += [date(2024, 2, 29), True, "", '日本, "NaN"']
    assert pyarrow.parquet.read_table(export(AWKWARD, "a.parquet")).to_pylist() == [
        dict(zip(NAMES, values, strict=True))
    ]


def test_xlsx_has_real_numbers_and_dates_and_text_for_what_excel_would_alter(export):
    header, row = cells(export(f"{AWKWARD}, date 'infinity', date '1899-01-01', 1.50, sum(2)", "a.xlsx"))
    assert [cell.value for cell in header][:10] == NAMES
    assert [cell.value for cell in row] == [
        *("0050", "-inf", pytest.approx(0.3), None, "12345678901234567890.12", "9007199254740993"),
        *(datetime(2024, 2, 29), True, "", '日本, "NaN"', "infinity", "1899-01-01", 1.5, 2),
    ]


def test_the_table_aligns_and_shows_nulls(export):
    text = export("from (values ('日本', 1), (null, 200)) as t (name, n)", "a.txt").read_text(
        encoding="utf-8"
    )
    assert text == "name    n\n----  ---\n日本    1\nNULL  200\n"


def test_csv_marks_formulas_and_nothing_else(export):
    with export(as_header_and_row(FORMULAS + PLAIN), "a.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [[f"'{text}" for text in FORMULAS] + PLAIN] * 2


def test_xlsx_keeps_all_text_as_text(export):
    texts = [text for text in FORMULAS + PLAIN if "\r" not in text]  # openpyxl leaves its escape undecoded
    for row in cells(export(as_header_and_row(texts), "a.xlsx")):
        assert [(cell.value, cell.data_type, cell.hyperlink) for cell in row] == [
            (t, "s", None) for t in texts
        ]


def test_xlsx_refuses_what_does_not_fit(export, monkeypatch):
    with pytest.raises(EdpError, match="32,767 characters"):
        export("select repeat('x', 32768)", "a.xlsx")
    with pytest.raises(EdpError, match="1,048,575 rows"):
        export("from range(1048576)", "a.xlsx")
    monkeypatch.setattr(xlsx_file, "_MAX_ROWS", 3)
    assert len(cells(export("from range(3)", "a.xlsx"))) == 4


def test_a_result_of_many_batches_keeps_every_row_in_order(export):
    query, expected = "select range as n from range(25000) order by n desc", list(range(24999, -1, -1))
    assert [row["n"] for row in json.loads(export(query, "a.json").read_bytes())] == expected
    for name in ("a.csv", "a.txt"):
        assert [int(word) for word in export(query, name).read_text().split() if word.isdigit()] == expected


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.xlsx"])
def test_a_query_that_fails_midway_leaves_the_old_file(export, tmp_path, name):
    before = export("select 1", name).read_bytes()
    with pytest.raises(EdpError, match="too far"):
        export("select if(range < 300000, range, error('too far')) from range(300001)", name)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_table_repeats_its_header_only_after_10_000_rows(export):
    ragged = "select range as n from range(30000) where n % 2 = 0 union all (from range(3)) union all (from range(4))"
    lines = export(ragged, "a.txt").read_text().splitlines()
    assert [place for place, line in enumerate(lines) if line.strip() == "n"] == [0, 10_003]
    assert len(lines) == 15_007 + 5
