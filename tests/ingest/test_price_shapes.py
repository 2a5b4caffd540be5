"""Prices as people have them: beside other tables' columns, spread over sheets, or named for their ticker."""

import pytest

from edp_ingest.tables.layouts.firm_names import ticker_in
from tests.ingest.desk import workbook

MARKET = "market_cap equity_vol_pct risk_free_rate_pct"


@pytest.mark.parametrize(
    "text",
    [
        "ticker,date,market_cap,equity_vol,debt_short,debt_long,risk_free_rate\nAB,2024-12-31,3,0.8,4,6,0.05\n",
        "Company,Date,Equity,Volatility,Debt,Rate\nAB,2024-12-31,3,80,10,5\n",
        "firm,date,E,sigma_E,D,r\nAB,2024-12-31,3,80%,10,5%\n",
        "コード,日付,時価総額,ボラティリティ,負債合計,金利(%)\nAB,2024/12/31,3,0.8,10,5\n",
        "证券代码,日期,股权价值,流动负债,长期负债,股权波动率,无风险利率\nAB,2024-12-31,3,4,6,0.8,0.05\n",
        "ticker,market cap,volatility,total debt,rf\nAB,3,0.8,10,0.05\n",
    ],
)
def test_the_textbook_row(desk, text):
    desk.add("inputs.csv" if "2024" in text else "inputs_2024-12-31.csv", text)
    columns = "firm_id, date, close, market_cap, equity_vol_pct, risk_free_rate_pct"
    assert desk.rows(f"select {columns} from raw.prices") == [("AB", "2024-12-31", None, 3, 80, 5)]
    assert desk.rows("select available_on, total_liabilities from raw.statements") == [("2024-12-31", 10)]


def test_a_rate_that_could_be_either_is_refused(desk):
    assert "rate_unit" in desk.refusal("x.csv", "firm,date,E,sigma_E,D,r\nAB,2024-12-31,3,80,10,0.1\n")


def test_book_equity_and_a_daily_rate_are_not_taken_for_the_textbooks(desk):
    text = "firm,date,close,total_assets,equity,volatility\nAB,2024-12-31,3,100,40,0.3\n"
    result = desk.read("x.csv", text)
    assert (result.values("prices", "market_cap"), result.values("statements", "total_liabilities")) == (
        [None],
        [60],
    )
    result = desk.read(
        "prices.csv", "firm,date,close,volatility,rf,risk_free\nAB,2024-12-31,3,0.3,0.02,0.02\n"
    )
    assert result.values("prices", MARKET) == [(None, None, None)]


def test_one_sheet_feeds_several_tables(desk):
    text = "firm_id,date,close,shares,total_liabilities,spread_bp\nA,2024-01-04,5,10,70,\nA,2024-01-05,6,11,,90\n"
    result = desk.read("x.csv", text)
    assert result.values("prices", "close shares_outstanding") == [(5, 10), (6, 11)]
    assert result.values("statements", "available_on total_liabilities") == [("2024-01-04", 70)]
    assert result.values("spreads", "date spread_bp") == [("2024-01-05", 90)]


def test_a_balance_sheet_with_a_date_of_its_own_is_not_known_early(desk):
    text = "firm_id,date,close,period_end,total_liabilities\n"
    result = desk.read("x.csv", text + "A,2024-01-04,5,2023-12-31,70\nA,2024-01-05,6,2023-12-31,70\n")
    assert result.values("statements", "period_end available_on") == [("2023-12-31", None)]


def test_mappings_with_one_pattern_add_tables_and_a_narrower_one_replaces_them(desk):
    own = {"pattern": "*.csv", "constants": {"firm_id": "A"}}
    files = [
        own | {"table": "prices", "columns": {"date": "Tag", "close": "Px"}, "scale": {"close": 2}},
        own | {"table": "statements", "columns": {"period_end": "Tag", "total_liabilities": "Face"}},
        {"pattern": "b.csv", "table": "spreads", "columns": {"spread_bp": "Px"}, "rate_unit": "bp"},
    ]
    both = desk.read("a.csv", "Tag,Px,Face\n2024-01-04,5,70\n", files=files)
    assert (both.values("prices", "close"), both.values("statements", "total_liabilities")) == ([10], [70])
    other = desk.read("b.csv", "firm,date,Px\nB,2024-01-04,5\n", files=files)
    assert [batch.table for batch in other.batches] == ["spreads"]


def test_several_sheets_and_files_fill_one_table_in_any_order(desk):
    def wide(*values):
        return [["Date", "AB", "CD"], ["2024-01-04", *values]]

    sheets = {
        "Market_cap_(USD_m)": wide(50, 60),
        "Close": wide(5, ""),
        "Volume": wide(7, 8),
        "Open": wide(1, 1),
    }
    desk.add("prices.xlsx", workbook(**sheets))
    desk.add("shares_outstanding.csv", "date,AB\n2024-01-04,10\n2024-01-05,10\n")
    query = "select firm_id, close, market_cap, volume, shares_outstanding from raw.prices"
    assert desk.rows(query) == [("AB", 5, 50e6, 7, 10), ("CD", None, 60e6, 8, None)]
    assert desk.rows("select kind, line from raw.findings") == [("figures_without_a_row", 3)]
    desk.add("fix.csv", "firm_id,date,market_cap\nAB,2024-01-04,51\n")
    desk.add("aliases.csv", "alias,firm_id\nAB,XY\n")
    assert desk.rows(query)[1] == ("XY", 5, 51, 7, 10)
    desk.forget("prices.xlsx")
    assert desk.rows(query) == [("XY", None, 51, None, 10)]


@pytest.mark.parametrize(
    "ids",
    [
        ["AB", "^IDX"],
        ["BRK-B", "M&M.NS", "EURUSD=X"],
        ["aapl", "msft"],
        ["CASH", "AB", "CD"],
        ["トヨタ", "ソニー"],
        ["QUARRABANKOFINDIA"],
    ],
)
def test_any_ticker_heads_a_column(desk, ids):
    text = f"Date,{','.join(ids)}\n2024-01-04{',5' * len(ids)}\n"
    assert desk.read("prices.csv", text).values("prices", "firm_id") == ids


@pytest.mark.parametrize(
    ("name", "ticker"),
    [
        ("QUARRABANK", "QUARRABANK"),
        ("BAJAJ-AUTO.NS", "BAJAJ-AUTO.NS"),
        ("M&M.NS", "M&M.NS"),
        ("^GSPC", "^GSPC"),
        ("BRK-B_2020-01-01_2024-12-31", "BRK-B"),
        ("msft_daily", "MSFT"),
        ("prices_F", "F"),
        ("005930", "005930"),
        ("AAPL Historical Data (2)", "AAPL"),
        ("7203 過去データ", "7203"),
        ("VOLV-B.ST", "VOLV-B.ST"),
        ("CASH", "CASH"),
        ("HistoricalData_1700000000000", None),
        ("stock_prices_2024", None),
        ("AAPL_MSFT", None),
        ("Book1", None),
    ],
)
def test_any_ticker_names_a_file(name, ticker):
    assert ticker_in(name) == ticker


@pytest.mark.parametrize("name", ["Data.csv", "prices.csv"])
def test_bonds_are_not_shares(desk, name):
    result = desk.read(
        name, "Issuer ID,ISIN,Coupon,Maturity,Price Date,Price\nA,XS1,2.5,2029-09-12,2024-11-12,101.2\n"
    )
    assert result.batches == []
    assert "bond_quotes table, but lacks the column yield_pct" in result.skipped[0]
    assert result.readings[0].advice is None


def test_ids_that_differ_only_in_case_or_a_full_stop_are_flagged_until_joined(desk):
    desk.add("prices.csv", "firm_id,date,close\nbp.,2024-01-04,5\nAB,2024-01-04,5\n")
    report = desk.add(
        "statements.csv", "firm_id,period_end,total_liabilities\nBP,2023-12-31,5\nAB,2023-12-31,5\n"
    )
    assert "BP and bp." in report.warnings()[0]
    assert desk.rows("select kind, firm_id from raw.findings") == [
        ("similar_ids", "BP"),
        ("similar_ids", "bp."),
    ]
    desk.add("aliases.csv", "alias,firm_id\nbp.,BP\n")
    assert desk.rows("from raw.findings") == []


def test_a_list_of_securities_with_a_face_value_is_of_bonds_too(desk):
    assert (
        desk.read("a.csv", "Issuer ID,ISIN,Date,Price,Face Value\nA,XS1,2024-11-12,101.2,500\n").batches == []
    )
    assert desk.read("a.csv", "Ticker,ISIN,Date,Price\nA,US1,2024-11-12,101.2\n").values(
        "prices", "close"
    ) == [101.2]


def test_a_daily_sheet_with_debt_and_a_rate(desk):
    result = desk.read(
        "AB.csv", "Date,Close,Shares,Total Liabilities,Risk Free Rate\n2024-01-02,10,100,50,0.031\n"
    )
    assert result.values("prices", "firm_id risk_free_rate_pct") == [("AB", 3.1)]
    assert ("unit_assumed", "warning") in [(finding.kind, finding.severity) for finding in result.findings]
