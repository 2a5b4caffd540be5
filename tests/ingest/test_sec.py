"""The SEC's companyfacts."""

import pytest

from tests.ingest.filings import companyfacts


def test_sec_gives_a_row_for_each_revision_and_no_later_knowledge(desk):
    text = companyfacts(
        ("Liabilities", "2023-12-31", "2024-02-01", 100),
        ("CommonStockSharesOutstanding", "2023-12-31", "2024-02-01", 10),
        ("NetIncomeLoss", "2023-12-31", "2024-02-01", 40, "2023-01-01"),
        ("Liabilities", "2023-12-31", "2024-05-01", 100),
        ("CommonStockSharesOutstanding", "2023-12-31", "2024-05-01", 200),  # restated for a later split
        ("Liabilities", "2024-03-31", "2024-05-01", 120),
        ("EntityCommonStockSharesOutstanding", "2024-04-25", "2024-05-01", 201),
        ("NetIncomeLoss", "2024-03-31", "2024-05-01", 15, "2024-01-01"),
        ("NetIncomeLoss", "2023-03-31", "2024-05-01", 5, "2023-01-01"),
        ("Liabilities", "2023-12-31", "2024-08-01", 110),
    )
    columns = "period_end available_on total_liabilities shares_outstanding shares_date net_income"
    assert desk.read("a.json", text).values("statements", columns) == [
        ("2023-12-31", "2024-02-01", 100, 10, "2023-12-31", 40),
        ("2024-03-31", "2024-05-01", 120, 201, "2024-04-25", 50),
        ("2023-12-31", "2024-08-01", 110, 10, "2023-12-31", 40),
    ]


def test_sec_derives_liabilities_net_of_all_equity(desk):
    items = {
        "LiabilitiesAndStockholdersEquity": 100,
        "StockholdersEquity": 30,
        "MinorityInterest": 5,
        "TemporaryEquityCarryingAmountAttributableToParent": 2,
    }
    desk.add(
        "a.json",
        companyfacts(*[(name, "2023-12-31", "2024-02-01", value) for name, value in items.items()]),
        firm="ACME",
    )
    assert desk.rows("select firm_id, total_liabilities from raw.statements") == [("ACME", 63)]
    assert desk.rows("select firm_id, kind from raw.findings") == [("ACME", "derived_liabilities")]


@pytest.mark.parametrize(
    ("form", "income"), [("DEF 14A", 50), ("PRE 14A", 50), ("S-1", 50), ("8-K", 50), ("10-K/A", 14)]
)
def test_only_periodic_reports_and_their_amendments_count(desk, form, income):
    text = companyfacts(
        ("NetIncomeLoss", "2023-12-31", "2024-02-01", 40, "2023-01-01"),
        ("NetIncomeLoss", "2023-12-31", "2024-04-01", 4, "2023-01-01"),
        ("Liabilities", "2024-03-31", "2024-05-01", 120),
        ("NetIncomeLoss", "2024-03-31", "2024-05-01", 15, "2024-01-01"),
        ("NetIncomeLoss", "2023-03-31", "2024-05-01", 5, "2023-01-01"),
        forms={"2024-04-01": form},
    )
    assert desk.read("a.json", text).values("statements", "net_income") == [income]


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"LongtermBorrowings": 200}, (None, 200)),
        ({"LongTermDebt": 200, "LongTermDebtCurrent": 30}, (30, 170)),
        ({"LongTermDebt": 200, "DebtCurrent": 50, "CommercialPaper": 20}, (50, 170)),
        ({"LongTermDebt": 200, "LongTermDebtNoncurrent": 170, "ConvertibleDebtNoncurrent": 60}, (None, 170)),
        ({"LongTermDebtNoncurrent": 20, "ConvertibleDebtNoncurrent": 60}, (None, 80)),
        ({"ConvertibleDebtNoncurrent": 60, "LongTermLineOfCredit": 5}, (None, 65)),
        ({"CommercialPaper": 20, "OtherShortTermBorrowings": 7, "LongTermDebtCurrent": 30}, (57, None)),
        ({"ShortTermBorrowings": 27, "CommercialPaper": 20, "OtherShortTermBorrowings": 7}, (27, None)),
        ({"Borrowings": 200, "LongtermBorrowings": 200, "CurrentPortionOfLongtermBorrowings": 30}, (30, 170)),
    ],
)
def test_each_debt_tag_fills_its_bucket_once(desk, tags, expected):
    facts = [
        (name, "2023-12-31", "2024-02-01", value) for name, value in ({"Liabilities": 900} | tags).items()
    ]
    assert desk.read("a.json", companyfacts(*facts)).values(
        "statements", "short_term_debt long_term_debt"
    ) == [expected]


def test_a_firm_with_several_classes_gets_its_quarters_average_count(desk):
    basic = "WeightedAverageNumberOfSharesOutstandingBasic"
    text = companyfacts(
        # Ford's last count of all its shares, and its average of a later quarter, from its companyfacts.
        ("Liabilities", "2011-03-31", "2011-05-10", 100),
        ("EntityCommonStockSharesOutstanding", "2011-04-28", "2011-05-10", 3_727_332_952),
        (basic, "2011-03-31", "2011-05-10", 3.5e9, "2011-01-01"),
        ("Liabilities", "2026-03-31", "2026-04-30", 110),
        (basic, "2026-03-31", "2026-04-30", 3_991e6, "2026-01-01"),
        (basic, "2025-03-31", "2026-04-30", 3.9e9, "2025-01-01"),
        ("Liabilities", "2026-06-30", "2026-07-30", 120),
        ("CommonStockSharesOutstanding", "2026-06-30", "2026-07-30", 100),
        (basic, "2026-06-30", "2026-07-30", 4.1e9, "2026-01-01"),
        (basic, "2026-06-30", "2026-07-30", 4.2e9, "2026-04-01"),
        ("WeightedAverageNumberOfDilutedSharesOutstanding", "2026-06-30", "2026-07-30", 4.3e9, "2026-04-01"),
    )
    desk.add("a.json", text)
    assert desk.rows("select shares_outstanding from raw.statements") == [
        (3_727_332_952,),
        (3_991e6,),
        (4.2e9,),
    ]
    assert desk.rows("select date::varchar from raw.findings where kind = 'average_share_count'") == [
        ("2026-03-31",),
        ("2026-06-30",),
    ]
