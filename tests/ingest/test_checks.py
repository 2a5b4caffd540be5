"""A load that is set against itself, shown, or completed by another file."""

import pytest

from edp_ingest.spec.errors import IngestError

DAY = "2025-03-31"
OWN = "firm_id,period_end,total_liabilities"


@pytest.mark.parametrize(
    ("text", "bad", "good", "code"),
    [
        (f"{OWN},total_assets,純資産\nA,{DAY},70,100,{{}}\n", "20", "29", "does_not_add_up.sides"),
        (f"{OWN},流動負債,固定負債\nA,{DAY},70,30,{{}}\n", "4", "40", "does_not_add_up.terms"),
        (f"{OWN},total_assets,cash\nA,{DAY},70,100,{{}}\n", "9000", "9", "does_not_add_up.cash"),
        (f"{OWN},total_assets\nA,{DAY},70,{{}}\n", "70", "71", "liabilities_equal_assets.kept"),
        (f"{OWN},total_assets,equity\nA,{DAY},70,70,{{}}\n", "20", "0", "liabilities_equal_assets.mended"),
        (f"loan_id,date,firm_id,amount,lgd_pct\n1,{DAY},A,5,{{}}\n", "0.45", "45", "odd_size.lgd"),
        (f"currency,date,per_usd\nKRW,{DAY},{{}}\n", "0.00072", "1390", "odd_size.upside_down"),
        (f"currency,date,per_usd\nEUR,{DAY},{{}}\n", "1.08", "0.93", "odd_size.upside_down"),
        (f"currency,date,per_usd\nEUR,{DAY},{{}}\n", "162", "0.93", "odd_size.exchange_rate"),
        (f"{OWN},{{}}\nA,{DAY},70,5\n", "Net profit after minorities", "Sales", "unused_column.alike"),
        ("ticker,name,{}\nA,Acme,5\n", "Market Cap", "Founded", "unused_column.in_list"),
    ],
)
def test_a_failed_check_is_a_warning(desk, text, bad, good, code):
    assert [(each.code, each.severity) for each in desk.read("x.csv", text.format(bad)).findings] == [
        (code, "warning")
    ]
    assert desk.read("x.csv", text.format(good)).findings == []


def test_a_lesser_account_is_not_a_vendors_total_and_stops_no_load(desk):
    text = f"asOfDate,TotalLiabilitiesNetMinorityInterest,CommercialPaper,Savings (Chase)\n{DAY},70,5,1\n"
    assert desk.read("AB.csv", text).values("statements", "total_liabilities short_term_debt") == [(70, None)]


def test_a_column_that_only_serves_a_check_stops_no_load(desk):
    result = desk.read("x.csv", f"{OWN},total_assets,equity\nA,{DAY},70,100,negative\n")
    assert (result.values("statements", "total_liabilities"), result.findings) == ([70], [])


@pytest.mark.parametrize(
    "later",
    [
        f"{OWN},cash\nAB,{DAY},,\nAB,2026-03-31,,\n",
        f"{OWN},cash\nAB,{DAY},,5\n",
        "科目,2025年3月期,2026年3月期\n現金及び預金,5,-\n負債合計,-,-\n資産合計,-,0\n",
    ],
)
def test_an_empty_period_erases_no_statement(desk, later):
    desk.add("a.csv", f"{OWN}\nAB,{DAY},70\n")
    desk.add("AB.csv", later)
    assert desk.rows("select period_end, total_liabilities from raw.statements") == [(DAY, 70)]


def test_files_that_only_add_columns_complete_the_others(desk):
    desk.write("a.csv", f"コード,日付,終値\n1111,{DAY},5\n")
    desk.write("b.csv", f"コード,日付,ボラティリティ\n1111,{DAY},0.35\n")
    desk.write("c.csv", "コード,決算期,負債合計\n1111,2025/3,70\n")
    desk.write("d.csv", "コード,会社名,決算期,発行済株式数,出所\n1111,架空,2025/3,9,有報\n")
    desk.write("e.csv", f"date,risk_free_rate\n{DAY},4.2\n")
    desk.write("1111.csv", "Date,Stock Splits\n2020-08-31,4:1\n2021-08-02,1:8\n")
    assert desk.load().warnings() == []
    assert desk.rows("select close, equity_vol_pct from raw.prices") == [(5, 35)]
    assert desk.rows("select shares_outstanding from raw.statements") == [(9,)]
    assert desk.rows("select yield_pct from raw.yield_curve") == [(4.2,)]
    assert desk.rows("select ratio from raw.splits") == [(0.125,), (4,)]


def test_a_screeners_row_is_a_firm_a_value_and_a_statement(desk):
    desk.add(
        "companies.csv", "As of 30 June 2025\nSymbol,Company,Market Cap,Total Liabilities\nAB,Acme,50,70\n"
    )
    assert desk.rows("select name from raw.firms") == [("Acme",)]
    assert desk.rows("select date, market_cap from raw.prices") == [("2025-06-30", 50)]
    assert desk.rows("select available_on, total_liabilities from raw.statements") == [("2025-06-30", 70)]


def test_a_stated_length_decides_whether_income_is_a_years(desk):
    rows = [("2024-12-31", "12M", 40), ("2024-12-31", "3M", 9), (DAY, "TTM", 41), ("2025-06-30", "3M", 8)]
    text = "symbol,date,periodType,net income\n" + "".join(
        f"AB,{day},{kind},{sum}\n" for day, kind, sum in rows
    )
    assert desk.read("x.csv", text).values("statements", "net_income") == [40, 41]
    text = f"date,period,net income\n2024-12-31,FY,40\n{DAY},Q1,9\n"
    assert desk.read("AB.csv", text).values("statements", "net_income") == [40]


def test_a_market_cap_from_another_file_keeps_its_own_currency(desk):
    desk.write("a.csv", f"ticker,date,close,currency\nAB,{DAY},5,USD\nCD,{DAY},5,¥\nEF,{DAY},5,as quoted\n")
    desk.add("b.csv", f"ticker,date,market_cap,currency\nAB,{DAY},900,JPY\n")
    desk.load()
    assert desk.rows("select currency from raw.prices") == [("JPY",), ("¥",), (None,)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("fx.csv", f"date,currency,rate\n{DAY},CHF,1.2\n"),  # either way up
        ("fx.csv", f"date,currency,rate\n{DAY},KRW,0.0007\n"),
        ("loans.csv", f"id,date,loan_amnt,balance\n1,{DAY},900,400\n"),
        ("決算.csv", "科目,2025年3月期\n負債合計,70\n"),
        ("Export 1719700000000 of mine.csv", f"date,close\n{DAY},5\n"),
    ],
)
def test_no_mapping_is_printed_without_grounds(desk, name, text):
    with pytest.raises(IngestError, match=r"Nothing was loaded\.$"):
        desk.add(name, text)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "SAP Historische Daten.csv",
            '"Datum","Zuletzt","Eröffn.","Hoch","Tief","Vol.","+/- %"\n'
            '"03.02.2025","265,40","1,0","1,0","1,0","1,2M","1%"\n',
            ("SAP", "2025-02-03", 265.4),
        ),
        ("HistoricalPricesMSFT20250401.csv", f"date,close\n{DAY},5\n", ("MSFT", DAY, 5)),
        ("株価130A20250401093000.csv", f"日付,終値\n{DAY},5\n", ("130A", DAY, 5)),
        ("NYSE_IBM,_1D.csv", f"date,close\n{DAY},5\n", ("IBM", DAY, 5)),
        ("BBCA.csv", 'Tanggal,Terakhir,Perubahan%\n31/03/2025,8.500,"-0,29%"\n', ("BBCA", DAY, 8500)),
        ("x.csv", f",,close\nAB,{DAY},5\n", ("AB", DAY, 5)),
        ("prices.csv", f",Name,ACME\n,Code,ACM.N\n,{DAY},5\n", ("ACM.N", DAY, 5)),
        ("AB.csv", f"Unnamed: 0,close\n{DAY},5\n", ("AB", DAY, 5)),
        ("株価.csv", f"コード,1111\n銘柄名,架空電機\n{DAY},5\n", ("1111", DAY, 5)),
    ],
)
def test_prices_under_other_headers_and_names(desk, name, text, expected):
    assert desk.read(name, text).values("prices", "firm_id date close") == [expected]


@pytest.mark.parametrize(
    ("name", "text", "currency"),
    [
        ("AB.csv", f"date,close,currency\n{DAY},5,GBp\n", "GBP"),
        ("AB.csv", f"date,close (EUR)\n{DAY},5\n", "EUR"),
        ("AB.csv", f"date,close\n{DAY},$5\n", "$"),
        ("AB.csv", "Date,Close/Last\n03/31/2025,$5\n", "USD"),
        ("0005.HK.csv", f"Date,Open,Close,Adj Close\n{DAY},5,5,5\n", "HKD"),
        ("0005.HK.csv", f"date,close\n{DAY},5\n", "HKD?"),
        ("0005.HK.csv", f"date,close,market_cap\n{DAY},5,9\n", None),
    ],
)
def test_prices_keep_their_currency(desk, name, text, currency):
    assert desk.read(name, text).values("prices", "currency") == [currency]


def test_a_dry_run_shows_each_fields_origin_and_the_first_rows(desk):
    desk.add("AB.csv", "(単位:千円)\n科目,2025年3月期\n売掛金,1\n負債合計,70\n")
    before = desk.everything()
    shown = [" ".join(line.split()) for line in desk.load(dry_run=True).lines()]
    assert "total_liabilities <- 負債合計 (line 4) times 1,000" in shown
    assert shown[-2] == "4 AB 2025-03-31 70,000 JPY"
    assert desk.everything() == before


@pytest.mark.parametrize(
    ("text", "assets"),
    [
        (
            "Balance sheet as at 30 September 2024,£\n"
            "Creditors: amounts falling due within one year,(35000)\n"
            "Total assets less current liabilities,100000\n"
            "Creditors: amounts falling due after more than one year,(60000)\n"
            "Net assets,40000\n",
            135000,
        ),
        (f"取引先コード,決算期,負債合計,純資産\nK,{DAY},70,△5\n", 65),
        # Debt is not all that is owed, and a bare `equity` may be the market's.
        (f"firm_id,period_end,total_debt,net_assets\nK,{DAY},70,30\n", None),
        (f"{OWN},equity\nK,{DAY},70,300\n", None),
    ],
)
def test_assets_that_are_not_given_are_the_other_side(desk, text, assets):
    assert desk.read("x.csv", text, firm="K").values("statements", "total_assets") == [assets]
