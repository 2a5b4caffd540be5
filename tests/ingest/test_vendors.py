"""Made-up exports with the names and layouts of data vendors."""

import pytest

from edp_ingest.spec.tables import TABLES
from edp_ingest.tables.layouts.vendors import VENDORS
from tests.ingest.desk import workbook

DAY, NEXT = "2024-01-04", "2024-01-05"
PRICES = "select firm_id, date, close, market_cap from raw.prices"
STATEMENTS = "select firm_id, period_end, total_liabilities from raw.statements"


def test_every_vendor_names_our_columns():
    ours = {column for table in TABLES.values() for column in table.readable} | {"money"}
    assert {column for vendor in VENDORS.values() for column in (*vendor.columns, *vendor.multiples)} <= ours


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["AB US Equity", "", "", "", "1234 JT Equity"],
            ["Date", "PX_LAST", "CUR_MKT_CAP", "", "Date", "PX_LAST"],
            [DAY, 5, 50, "", NEXT, 7],
        ],
        [
            ["Start Date", "1/1/2024"],
            ["", "AB US Equity", "", "1234 JP Equity"],
            ["", "Last Price", "Market Cap", "Last Price"],
            ["Dates", "PX_LAST", "CUR_MKT_CAP", "PX_LAST"],
            [DAY, 5, 50, "#N/A N/A"],
            [NEXT, "", "", 7],
        ],
        [
            ["Name", "AB CORP", "AB CORP - MARKET VALUE", "#ERROR", "X"],
            ["Code", "U:AB(P)", "U:AB(MV)", "", "1234(P)"],
            ["CURRENCY", "U$", "U$", "", "Y"],
            [DAY, 5, 50, "$$ER: E100", "NA"],
            [NEXT, "NA", "NA", "", 7],
        ],
        [["Name", "AB", "AB - MARKET VALUE", "1234"], [DAY, 5, 50, "NA"], [NEXT, "NA", "NA", 7]],
    ],
    ids=["Bloomberg blocks", "Bloomberg with shared dates", "Datastream codes", "Datastream names"],
)
def test_terminal_sheets(desk, rows):
    desk.add("a.xlsx", workbook(Sheet1=rows))
    assert desk.rows(PRICES) == [("1234", NEXT, 7, None), ("AB", DAY, 5, 50e6)]
    assert ("unit_assumed",) in desk.rows("select kind from raw.findings")


def test_a_terminals_accounts_stay_apart_from_its_prices(desk):
    rows = [
        ["VOD LN Equity", "", "VOD LN Equity"],
        ["Date", "PX_LAST", "Date", "BS_TOT_LIAB2"],
        [DAY, 70, "2023-09-30", 9],
    ]
    desk.add("a.xlsx", workbook(Sheet1=rows))
    assert desk.rows(PRICES) == [("VOD LN Equity", DAY, 0.7, None)]
    assert desk.rows("select period_end, available_on, total_liabilities from raw.statements") == [
        ("2023-09-30", None, 9e6)
    ]


def test_figures_too_large_for_the_vendors_multiple_are_whole(desk):
    assert desk.read("AB.csv", f"Date,PX_LAST,CUR_MKT_CAP\n{DAY},5,5e10\n").values(
        "prices", "market_cap"
    ) == [5e10]
    assert desk.read("AB.csv", f"Date,PX_LAST,market_cap\n{DAY},5,50\n").values("prices", "market_cap") == [
        50
    ]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "AB.csv",
            'Date,Close/Last,Volume,Open,High,Low\n01/04/2024,"$1,005.50",9,$1,$1,$1\n',
            ("AB", DAY, 1005.5, 9, DAY),
        ),
        (
            "AB Historical Data.csv",
            '"Date","Price","Open","High","Low","Vol.","Change %"\n'
            '"01/04/2024","5.5","1","1","1","1.2M","-0.5%"\n',
            ("AB", DAY, 5.5, 1.2e6, DAY),
        ),
        (
            "1234 過去データ.csv",
            "日付け,終値,始値,高値,安値,出来高,変化率 %\n2024-01-04,500,1,1,1,3K,1%\n",
            ("1234", DAY, 500, 3000, DAY),
        ),
        (
            "TRD_Dalyr.csv",
            f"Stkcd,Trddt,Opnprc,Clsprc,Dnshrtrd\n2,{DAY},1,5.5,9\n",
            ("000002", DAY, 5.5, 9, None),
        ),
        (
            "us-shareprices-daily.csv",
            f"Ticker;SimFinId;Date;Open;Close;Adj. Close;Volume\nAB;1;{DAY};1;5.5;5;9\n",
            ("AB", DAY, 5.5, 9, None),
        ),
        ("x.csv", f",AB.Open,AB.Close,AB.Volume,AB.Adjusted\n{DAY},1,5.5,9,5\n", ("AB", DAY, 5.5, 9, None)),
    ],
)
def test_prices(desk, name, text, expected):
    assert desk.read(name, text).values("prices", "firm_id date close volume split_adjusted_through") == [
        expected
    ]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "FS_Combas.csv",
            "Stkcd,Accper,Typrep,A002000000\n证券代码,统计截止日期,报表类型,负债合计\n"
            "没有单位,没有单位,没有单位,元\n"
            "2,2023-12-31,A,70\n2,2023-12-31,B,30\n",
            ("000002", "2023-12-31", 70),
        ),
        (
            "a.csv",
            "Ticker;SimFinId;Fiscal Year;Report Date;Publish Date;Total Liabilities\n"
            "AB;1;2022;2023-01-31;2023-03-01;70\n",
            ("AB", "2023-01-31", 70),
        ),
        (
            "a.csv",
            "日経会社コード,株式コード,決算期,負債合計,資産合計\n0000001,1234,2024/03,70,90\n",
            ("1234", "2024-03-31", 70e6),
        ),
        (
            "a.csv",
            "単位:千円\n日経会社コード,株式コード,決算期,負債合計\n0000001,1234,2024/03,70\n",
            ("1234", "2024-03-31", 70e3),
        ),
        (
            "a.csv",
            "財務\nコード,年度,総資産,純資産,株主資本,BPS\n1234,2024/03,100,30,25,-\n",
            ("1234", "2024-03-31", 70),
        ),
        (
            "a.csv",
            "symbol,asOfDate,periodType,TotalLiabilitiesNetMinorityInterest\nAB,2023-12-31,12M,70\n",
            ("AB", "2023-12-31", 70),
        ),
        ("a.csv", "Code,U:AB(WC03351),U:AB(WC02999)\n2023,70,90\n", ("U:AB", "2023-12-31", 70e3)),
    ],
    ids=["CSMAR", "SimFin", "NEEDS", "NEEDS with a unit", "IR BANK", "Yahoo", "Worldscope"],
)
def test_statements(desk, name, text, expected):
    assert desk.read(name, text).values("statements", "firm_id period_end total_liabilities") == [expected]


def test_ir_banks_file_of_one_firm_has_a_table_below_each_title(desk):
    desk.add(
        "fy-data-all.csv",
        "1234 架空電機\n業績\n年度,売上高,純利益,EPS\n2024/03,500,8,1.5\n\n"
        "財務\n年度,総資産,純資産,BPS\n2024/03,100,30,2\n"
        "\n配当\n年度,一株配当\n2024/03,5\n",
    )
    assert desk.rows("select firm_id, total_liabilities, net_income from raw.statements") == [("1234", 70, 8)]


def test_investings_yields_are_not_share_prices(desk):
    text = "Date,Price,Open,High,Low,Change %\n01/04/2024,0.51,1,1,1,-0.5%\n"
    result = desk.read("Japan 6-Month Bond Yield Historical Data.csv", text)
    assert result.values("yield_curve", "date tenor_years currency yield_pct") == [(DAY, 0.5, "JPY", 0.51)]
    assert desk.read("Peru 2-Year Bond Yield Historical Data.csv", text).batches == []
