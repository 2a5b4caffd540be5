"""Statements as people have them: turned on their side, without a total, or by named period."""

from datetime import date

import pytest

from edp_ingest.parsing.periods import parse_period
from tests.ingest.desk import workbook

TOTALS = "firm_id period_end total_liabilities"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        (
            "AB_balance-sheet.csv",
            'name,ttm,12/31/2023,12/31/2022\n\tTotalLiabilitiesNetMinorityInterest,1,"6,000","5,000"\n',
        ),
        ("AB.csv", ",2023-12-31,2022-12-31\nTotal Assets,9000,9000\nTotal Liab,6000,5000\n"),
        ("ab.csv", "USD in thousands,FY2023,FY2022\nLiabilities,,\nPayables,1,1\nTotal liabilities,6,5\n"),
        ("AB.csv", "貸借対照表\n(単位:千円)\n科目,2023年12月期,2022年12月期\n資産合計,9,9\n純資産合計,3,4\n"),
        ("x.csv", "ticker,item,Dec 2023,Dec 2022\nAB,Total assets,1,1\n,Total liabilities,6000,5000\n"),
        (
            "AB.csv",
            "Fiscal year,2024,2023\nPeriod ending,2023-12-31,2022-12-31\nTotal liabilities,6000,5000\n",
        ),
        ("x.xlsx", workbook(AB=[["Item", "Note", 2023, 2022], ["Total liabilities", "a", 6000, 5000]])),
        (
            "x.xlsx",
            workbook(AB=[["", date(2023, 12, 31), date(2022, 12, 31)], ["Total liabilities", 6000, 5000]]),
        ),
        ("x.xlsx", workbook(Total_liabilities=[["ticker", 2023, 2022], ["AB", 6000, 5000]])),
        ("total_liabilities.csv", "date,AB\n2023-12-31,6000\n2022-12-31,5000\n"),
        ("x.csv", "ticker,year,quarter,total liabilities\nAB,2023,4,6000\nAB,2022,Q4,5000\n"),
        (
            "x.csv",
            "ticker,date,item,value\nAB,2023-12-31,Total Liabilities,6000\nAB,2022-12-31,Total Liabilities,5000\n",
        ),
        (
            "x.csv",
            "Acme Corp (AB US) - Standardized\nIn Thousands of USD except Per Share,,FY 2024,FY 2023\n"
            "12 Months Ending,,12/31/2023,12/31/2022\nTotal Liabilities,BS_TOT_LIAB2,6,5\n",
        ),
    ],
    ids=range(13),
)
def test_layouts(desk, name, content):
    assert desk.read(name, content).values("statements", TOTALS) == [
        ("AB", "2023-12-31", 6000),
        ("AB", "2022-12-31", 5000),
    ]


def test_a_turned_statement_keeps_the_line_of_its_total_and_takes_a_mapping(desk):
    mapping = {"pattern": "*", "table": "statements", "columns": {"total_liabilities": "Dettes"}}
    result = desk.read("AB.csv", "Poste,2023-12-31\nActif,9\nDettes,6\n", files=[mapping])
    assert result.values("statements", "total_liabilities line") == [(6, 3)]


@pytest.mark.parametrize(
    ("columns", "values", "total", "severity"),
    [
        ("総資産,純資産,株主資本", "100,30,25", 70, "info"),
        ("流動負債,固定負債", "40,25", 65, "info"),
        ("total_assets,stockholders_equity,minority_interest", "100,30,5", 65, "info"),
        ("total_assets,equity", "100,30", 70, "warning"),
        ("total_assets,net_assets,total_debt", "100,,20", 20, "warning"),
        ("short_term_debt,long_term_debt", ",15", 15, "warning"),
        ("current_liabilities,long_term_debt", "10,15", 25, "warning"),
    ],
)
def test_liabilities_are_worked_out_with_a_finding(desk, columns, values, total, severity):
    result = desk.read(
        "x.csv", f"code,period_end,{columns}\nA,2024-03-31,{values}\nB,2024-03-31,{',' * values.count(',')}\n"
    )
    assert result.values("statements", "total_liabilities") == [total]
    assert [(each.kind, each.severity, each.firm_id) for each in result.findings] == [
        ("derived_liabilities", severity, "A"),
        ("empty_period", "warning", "B"),
    ]


@pytest.mark.parametrize(
    ("text", "year_end", "expected"),
    [
        ("Q4 2022", None, "2022-12-31"),
        ("2023Q1", None, "2023-03-31"),
        ("2Q23", None, "2023-06-30"),
        ("2023-H1", None, "2023-06-30"),
        ("2022", None, "2022-12-31"),
        ("FY22", None, "2022-12-31"),
        ("FY2022", 3, "2022-03-31"),
        ("Q1 FY2023", 9, "2022-12-31"),
        ("2022年度", None, "2023-03-31"),
        ("2022年度第1四半期", None, "2022-06-30"),
        ("2022年度", 12, "2022-12-31"),
        ("2024年3月期 第2四半期", None, "2023-09-30"),
        ("Feb-24", None, "2024-02-29"),
        ("Q5 2022", None, None),
        ("2025E", None, None),
        ("1234", None, None),
    ],
)
def test_periods(text, year_end, expected):
    period = parse_period(text, year_end)
    assert (period and period.end.isoformat()) == expected


def test_an_assumed_year_end_is_said_and_can_be_set(desk):
    text = "コード,年度,負債合計\n1234,2022,5\n"
    assumed, stated = desk.read("x.csv", text), desk.read("x.csv", text, fiscal_year_end=2)
    assert (assumed.values("statements", "period_end"), assumed.kinds) == (
        ["2023-03-31"],
        [("year_end_assumed", None)],
    )
    assert (stated.values("statements", "period_end"), stated.kinds) == (["2023-02-28"], [])


def test_an_income_statement_completes_the_balance_sheet_if_it_is_annual(desk):
    desk.write("AB_balance_sheet.csv", ",2023-12-31,2023-09-30\nTotal Liabilities,6,5\n")
    desk.write("AB_financials.csv", ",2023-12-31,2022-12-31\nTotal Revenue,9,9\nNet Income,4,3\n")
    desk.write("AB_quarterly_financials.csv", ",2023-12-31,2023-09-30\nNet Income,1,1\n")
    desk.load()
    query = "select total_liabilities, net_income from raw.statements"
    assert desk.rows(query) == [(5, None), (6, 4)]
    assert desk.rows("select kind from raw.findings") == [("figures_without_a_row",), ("interim_income",)]
    desk.forget("AB_financials.csv")
    assert desk.rows(query) == [(5, None), (6, None)]


def test_rows_that_differ_only_in_their_gaps_are_one_statement(desk):
    text = "firm_id,period_end,total_liabilities,cash,total_assets\nA,2019-06-30,60,1,\nA,2019-06-30,60,,90\n"
    result = desk.read("statements.csv", text)
    assert result.values("statements", "total_liabilities cash total_assets") == [(60, 1, 90)]
    assert "merged_rows" in dict(result.kinds)
    assert "read as statements" in desk.refusal("statements.csv", text + "A,2019-06-30,,2,\n")
