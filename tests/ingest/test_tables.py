"""A user's own tables: what is read, and what is refused."""

import json
from datetime import date, timedelta

import pytest

from tests.ingest.desk import read

PRICES = "firm_id,date,close\n"
STATEMENTS = "firm_id,period_end,total_liabilities"


def many_prices(count):
    """Three thousand of these make a file large enough for Arrow's parser."""
    return [f"F{row % 7},{date(2000, 1, 1) + timedelta(row // 7)},{row}.5" for row in range(count)]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("prices.csv", "firm_id,date\nA,2024-01-04\n", ["line 1", "needs the column close", "columns.close"]),
        ("prices.csv", "firm_id,name,close\nA,Acme,1\n", ["line 1", "needs the column date"]),
        ("prices.csv", "A,2024-01-04,1\n", ["line 1", "no header"]),
        ("prices.csv", "", ["empty"]),
        ("prices.csv", PRICES + "A,2024-01-04,1\n\nA,2024-01-05,abc\n", ["line 4", "'abc'", "close"]),
        ("prices.csv", PRICES + "A,2024-01-04,1\nA,2024-02-30,1\n", ["line 3", "'2024-02-30'"]),
        ("prices.csv", PRICES + "A,soon,1\n", ["line 2", "'soon'"]),
        ("defaults.csv", "firm_id,date\nA,2024-01-04\nB,soon\n", ["line 3", "'soon'"]),
        ("prices.csv", PRICES + "A,01/01/2024,1\nA,01/02/2024,1\n", ["line 3", "ingest.date_order"]),
        ("prices.csv", PRICES + "A,13/01/2024,1\nA,01/14/2024,1\n", ["line 3", "order"]),
        ("prices.csv", "firm_id;date;close\nA;2024-01-04;1.234\n", ["line 2", "ingest.decimal"]),
        (
            "prices.csv",
            "firm_id;date;close\nA;2024-01-04;1.5\nB;2024-01-04;1,5\n",
            ["line 3", "decimal mark"],
        ),
        (
            "prices.csv",
            PRICES + "A,2024-01-04,1\nA,2024-01-04,2\n",
            ["line 3", "line 2", "ingest.duplicates"],
        ),
        ("prices.csv", PRICES + "A,2024-01-04,1,234\n", ["line 2", "4 fields"]),
        ("prices.csv", PRICES + 'A,2024-01-04,"1\nA,2024-01-05,2\n', ["line 2", "never closed"]),
        (
            "prices.csv",
            "firm_id,date,close,volume\nA,2024-01-04,123,5\nA,2024-01-05,12",
            ["line 3", "cut short"],
        ),
        ("prices.csv", "firm_id,date,close,Close\nA,2024-01-04,1,2\n", ["both", "columns.close"]),
        (
            "prices.csv",
            "firm_id,date,close,market_cap (arab)\nA,2024-01-04,1,2\n",
            ["arab", "scale.market_cap"],
        ),
        ("prices.csv", "firm_id,date,close (%)\nA,2024-01-04,1\n", ["does not fit close"]),
        ("prices.csv", "date,close\n2024-01-04,1\n", ["--firm"]),
        ("yield_curve.csv", "date,tenor,yield\n2024-01-04,1,0.5\n", ["line 2", "ingest.rate_unit"]),
        ("curve.csv", "date,1Y,2Y\n2024-01-04,0.5,0.6\n", ["line 2", "ingest.rate_unit"]),
        (
            "x.csv",
            "firm_id,date,close,ratio,split_ratio\nA,2024-01-04,1,2,2\n",
            ["prices or splits", "`table`"],
        ),
        (
            "statements.csv",
            f"{STATEMENTS} (百万円),cash\nA,2024-03-31,1,2\n",
            ["cash has none", "scale.cash"],
        ),
        (
            "statements.csv",
            f"In millions\n{STATEMENTS},shares\nA,2024-03-31,1,2\n",
            ["scale.shares_outstanding"],
        ),
        ("statements.csv", f"単位:千円、百万円\n{STATEMENTS}\nA,2024-03-31,1\n", ["several units"]),
        ("statements.csv", f"単位:万ウォン\n{STATEMENTS}\nA,2024-03-31,1\n", ["do not know", "scale."]),
        (
            "statements.csv",
            f"{STATEMENTS},単位\nA,2024-03-31,1,千円\nB,2024-03-31,1,円\n",
            ["line 3", "units"],
        ),
        ("prices.csv", "単位:千円\n" + PRICES + "A,2024-01-04,1\n", ["thousands", "scale.close"]),
        ("prices.jsonl", '{"firm_id": "A"}\n{"firm_id": \n', ["not valid JSON"]),
        ("prices.parquet", "PAR1 and no more", ["Parquet"]),
        ("prices.xlsx", "PK\x03\x04 and no more", ["workbook"]),
    ],
)
def test_a_refusal_names_the_file_the_line_and_the_cause(desk, name, content, expected):
    message = desk.refusal(name, content)
    assert message.startswith(name)
    assert [words for words in expected if words not in message] == []


def test_each_setting_settles_its_ambiguity(desk):
    text = "date;tenor;yield\n01/02/2024;1;50\n01/02/2024;1;75\n"
    result = desk.read("yield_curve.csv", text, date_order="dmy", rate_unit="bp", duplicates="last")
    assert result.values("yield_curve", "date yield_pct line") == [("2024-02-01", 0.75, 3)]
    assert result.kinds == [("conflicting_row", 2)]
    text = "firm_id;date;close\nA;2024-01-04;1.234\n"
    assert desk.read("prices.csv", text, decimal="comma").values("prices", "close") == [1234]
    assert desk.read("prices.csv", text, decimal="point").values("prices", "close") == [1.234]


@pytest.mark.parametrize("separator", [";", "\t", "|", "  ", ", "])
def test_separators(desk, separator):
    text = 'code,name,date,close\n1,"A; B",2024-01-04,1.5\n'.replace(",", separator)
    assert desk.read("a.txt", text).values("prices", "firm_id close") == [("1", 1.5)]


def test_a_setting_that_the_file_contradicts_is_refused(desk):
    assert "line 2" in desk.refusal("prices.csv", PRICES + "A,31/01/2024,1\n", date_order="mdy")
    assert "line 2" in desk.refusal("prices.csv", PRICES + "A,2024-01-31,1.5\n", decimal="comma")


def test_one_cell_settles_the_whole_file(desk):
    text = "firm_id;date;close;volume\nA;01/02/2024;1,234;1.000\nA;13/02/2024;1,5;-\n"
    values = desk.read("prices.csv", text).values("prices", "date close volume")
    assert values == [("2024-02-01", 1.234, 1000), ("2024-02-13", 1.5, None)]


def test_lines_are_physical_and_no_row_goes_without_a_trace(desk):
    text = (
        'Prices\n\nfirm_id,date,close,comment\n0050,2024-01-04,0,"two\nlines"\n\n# a comment\n'
        "firm_id,date,close,comment\nNA,2024-01-04,#N/A,\n,2024-01-04,3,\n130A,2024-01-04,inf,\n"
        "NA,2024-01-04,,\nSUM,2024-01-04,-1\nTotal,,2,\nSource: made up, by us\n"
    )
    result = desk.read("prices.csv", text)
    expected = [("0050", 0, 4), ("NA", None, 9), ("130A", None, 11), ("SUM", -1, 13)]
    assert result.values("prices", "firm_id close line") == expected
    assert {line: kind for kind, line in result.kinds} == {
        **dict.fromkeys((7, 8, 14, 15), "not_a_data_row"),
        **{10: "missing_key", 11: "not_finite", 12: "repeated_row", 13: "short_row"},
    }


@pytest.mark.parametrize(
    "oddity", ["", "\n", ",,\n", '"x\ny",1999-01-01,1\n', "x,1999-01-01,△1\n", "# note\n"]
)
def test_a_large_file_has_true_lines_whichever_parser_takes_it(desk, oddity):
    rows = many_prices(3000)
    text = "\ufeffTitle\n" + PRICES + "\n".join(rows[:1500]) + "\n" + oddity + "\n".join(rows[1500:])
    lines = text.split("\n")
    found = [
        row
        for row in desk.read("prices.csv", text).values("prices", "firm_id date close line")
        if row[0][0] == "F"
    ]
    assert [f"{firm},{day},{close}" for firm, day, close, _ in found] == rows
    assert [lines[line - 1] for *_, line in found] == rows


def test_a_fault_deep_in_a_large_file_is_located(desk):
    rows = many_prices(3000)
    for fault in ("F1,1999-01-01,1x", "F1,1999-01-32,1", "F1,1999-01-01,1,234", "F0,2000-01-01,9"):
        assert "line 2502:" in desk.refusal(
            "prices.csv", PRICES + "\n".join([*rows[:2500], fault, *rows[2500:]])
        )


@pytest.mark.parametrize(
    "text",
    [
        f"{STATEMENTS} (JPY m),shares (千株)\nA,2024-03-31,1.5,2\n",
        f"{STATEMENTS}_jpy_mn,shares_thousands\nA,2024-03-31,1.5,2\n",
        f"{STATEMENTS},shares\n,,百万円,千株\nA,2024-03-31,1.5,2\n",
        f"{STATEMENTS},shares\nA,2024-03-31,1.5,2\n※単位：百万円、千株\n",
        f"In millions of yen (except share data)\n{STATEMENTS},shares\nA,2024-03-31,1.5,2000\n",
        f"As of March 31 JPY millions\n{STATEMENTS},shares (株)\nA,2024-03-31,1.5,2000\n",
        f"2024/3/31,百万円\n{STATEMENTS},shares (株)\nA,2024-03-31,1.5,2000\n",
        f"Unit: 100 million yen\n{STATEMENTS},shares (株)\nA,2024-03-31,0.015,2000\n",
        f"{STATEMENTS},shares (株),currency\nA,2024-03-31,1.5,2000,JPY m\n",
        f"{STATEMENTS} (円),shares\nA,2024年3月期,150万円,2千株\n",
    ],
)
def test_units_wherever_they_are_named(desk, text):
    values = desk.read("statements.csv", text).values(
        "statements", "period_end total_liabilities shares_outstanding currency"
    )
    assert values == [("2024-03-31", 1.5e6, 2000, "JPY")]


def test_a_row_of_units_above_the_header_goes_column_by_column(desk):
    result = desk.read("statements.csv", f",,百万円,円\n{STATEMENTS},cash\nA,2024-03-31,1,2\n")
    assert result.values("statements", "total_liabilities cash") == [(1e6, 2)]


def test_a_title_in_millions_leaves_prices_alone(desk):
    result = desk.read(
        "株価.csv", "(単位:百万円)\nコード,日付,終値,時価総額,発行済株式数\n1234,H9.4.1,500,2,4000\n", "cp932"
    )
    assert result.values("prices", "date close market_cap shares_outstanding") == [
        ("1997-04-01", 500, 2e6, 4000)
    ]
    assert result.kinds == [("unit_assumed", 2)]


@pytest.mark.parametrize(("header", "is_split_only"), [("調整後終値", True), ("adj_close", None)])
def test_a_japanese_adjusted_close_says_nothing_of_dividends(desk, header, is_split_only):
    result = desk.read("prices.csv", f"firm_id,date,close,{header}\nA,2024-01-04,500,250\n")

    assert result.values("prices", "adj_close adj_close_lacks_dividends") == [(250, is_split_only)]


def test_rates_are_stored_in_the_unit_of_their_column(desk):
    text = "firm_id,date,spread\nA,2024-01-04,1.5%\nB,2024-01-04,20bp\n"
    assert desk.read("spreads.csv", text).values("spreads", "spread_bp") == [150, 20]
    text = "date,tenor (months),yield (bp)\n2024-01-04,6,-25\n2024-01-04,2Y,1\n"
    assert desk.read("x.csv", text).values("yield_curve", "tenor_years yield_pct") == [
        (0.5, -0.25),
        (2, 0.01),
    ]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Société Générale", "cp1252"),
        ("Müller – Öl", "cp1252"),
        ("Assurances Générales", "cp1252"),
        ("髙島屋", "cp932"),
        ("ﾄﾖﾀ", "cp932"),
        ("架空", "utf-16-le"),
        ("架空", "utf-16-be"),
    ],
)
def test_encodings_are_told_apart(desk, name, encoding):
    assert desk.read("firms.csv", f"firm_id,name\nA,{name}\n", encoding).values("firms", "name") == [name]


@pytest.mark.parametrize(("name", "encoding"), [("Газпром", "cp1251"), ("架空電機", "euc_jp")])
def test_another_code_page_must_be_named(desk, name, encoding):
    content = f"firm_id,name\nA,{name}\n".encode(encoding)
    assert "line 2" in desk.refusal("firms.csv", content)
    assert read(desk.folder / "firms.csv", encoding=encoding).values("firms", "name") == [name]


def test_firms_keep_extra_columns_and_names_that_sound_like_footers(desk):
    text = "name,ticker,region\nTotal,TOT,EU\nSource Capital,SOR,\nSummit,SUM,US\nSource: made up\n"
    firms = desk.read("firms.csv", text).values("firms", "firm_id attributes")
    assert [(firm, json.loads(extra)) for firm, extra in firms] == [
        ("TOT", {"region": "EU"}),
        ("SOR", {}),
        ("SUM", {"region": "US"}),
    ]


def test_wide_tables(desk):
    by_firm = desk.read("prices.csv", ",0050,NA\n2024-01-04,1,\n2024-01-05,2,3\n")
    assert by_firm.values("prices", "firm_id close line") == [("0050", 1, 2), ("0050", 2, 3), ("NA", 3, 3)]
    by_date = desk.read("prices.csv", "code,name,2024/1/4,2024/1/5\n1234,Acme,1,2\n")
    assert by_date.values("prices", "date close") == [("2024-01-04", 1), ("2024-01-05", 2)]
    named = desk.read("株価.csv", "日付,1234 架空電機\n2024-01-04,1\n")
    assert named.values("prices", "firm_id") == ["1234"]
    by_horizon = desk.read("default_rates.csv", "In percent\nagency,rating,1,2\nR&I,BB,1.5,3\n")
    assert by_horizon.values("default_rates", "horizon_years default_rate_pct") == [(1, 1.5), (2, 3)]
    mapped = [{"pattern": "px.csv", "table": "prices", "wide": "close"}]
    assert desk.read("px.csv", "date,abc,ID\n2024-01-04,1,2\n", files=mapped).values("prices", "firm_id") == [
        "abc",
        "ID",
    ]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("events.csv", "firm_id,date,type\nA,2024-01-04,dividend\n"),
        ("leverage.csv", "firm_id,date,name,ratio\nA,2024-01-04,Acme,2\n"),
        ("data.csv", "date,1234,5678\n2024-01-04,1,2\n"),
        ("ratings_notes.txt", "How we rate firms.\n"),
        ("prices.csv", "firm_id,date,close,edp\nA,2024-01-04,1,0.1\n"),
        ("package.json", '{"name": "x", "version": "1"}'),
    ],
)
def test_what_only_resembles_an_input_is_skipped(desk, name, content):
    result = desk.read(name, content)
    assert (len(result.skipped), result.batches) == (1, [])
