"""Accounts as bookkeeping packages, reports and web pages print them."""

from datetime import date

import pytest

from edp_ingest.parsing.titles import covers_a_year, stated_period
from tests.ingest.desk import workbook

MARCH, BEFORE = "2025-03-31", "2024-03-31"

ACCOUNT_FORM = """貸 借 対 照 表,,,
株式会社 架空鉄工,令和 7年 3月31日 現在,,(単位：千円)
資 産 の 部,,負 債 の 部,
科 目,金 額,科 目,金 額
【流動資産】,【 500】,【流動負債】,【 300】
現金及び預金,120,買掛金,170
売掛金,380,短期借入金,100
【固定資産】,【 400】,一年内返済予定の長期借入金,30
建物,400,【固定負債】,【 400】
,,社債,150
,,長期借入金,250
,,負債の部合計,700
,,純資産の部合計,200
資産の部合計,900,負債・純資産の部合計,900
損 益 計 算 書,,,
自 令和 6年 4月 1日 至 令和 7年 3月31日,,,
科 目,金 額,,
売上高,,2000,
当期純損失,,45,
"""
NOTICE = """第12期決算公告,,
貸借対照表の要旨(2025年3月31日現在),,(単位:百万円)
,科目,金額
資産の部,流動資産,5
,固定資産,4
,合計,9
負債及び純資産の部,流動負債,(3)
,固定負債,(4)
,株主資本,(2)
,(うち当期純利益),(1)
"""
TRIAL_WITH_CODES = """帳票名,残高試算表(年間推移なし),,,,,
作成日,2025/05/20,,,,,
集計期間,令和06年04月01日,～,令和07年03月31日,,,
コード,勘定科目,前期繰越,期間借方,期間貸方,当期残高,構成比
111,現金,1,5,4,2,0.2
112,普通預金(甲銀行),10,50,40,20,2.2
113,普通預金(乙銀行),10,50,30,30,3.3
,資産合計,800,500,400,900,100
,流動負債合計,250,50,100,300,33.3
,負債合計,650,50,100,700,77.8
,当期純損益金額,0,0,-45,-45,
"""
BOTH_SIDES = """合計残高試算表 2025年3月31日,,,,
借方,,勘定科目,貸方,
残高,合計,,合計,残高
900,1300,資産合計,400,
,50,負債合計,1050,1000
100,100,純資産合計,,
"""
GROUPED = """大分類,中分類,科目,第11期(2024年3月期),構成比,第12期(2025年3月期),構成比,増減
資産,,資産合計,800,100%,900,100%,100
負債,流動負債,買掛金,150,19%,200,22%,50
負債,流動負債,短期借入金,100,13%,100,11%,0
負債,流動負債,計,250,31%,300,33%,50
負債,,合計,650,81%,700,78%,50
"""
BRITISH = """Wren Joinery Ltd,,,
Statement of financial position as at 31 March 2025,,,
,Note,2025,2024
,,£'000,£'000
Cash at bank and in hand,4,120,90
Total assets,,900,800
Current liabilities,,,
Borrowings,7,100,80
Total,,300,250
Non-current liabilities,,,
Borrowings,7,400,400
Total liabilities,,700,650
"""
CASES = {
    "account form, with its income statement below": (
        ACCOUNT_FORM,
        "period_end total_liabilities current_liabilities short_term_debt long_term_debt long_term_bonds "
        "total_assets cash net_income currency",
        [(MARCH, 700e3, 300e3, 130e3, 400e3, 150e3, 900e3, 120e3, -45e3, "JPY")],
    ),
    "a public notice": (NOTICE, "period_end total_liabilities net_income", [(MARCH, 7e6, 1e6)]),
    "a trial balance with codes": (
        TRIAL_WITH_CODES,
        "firm_id period_end total_liabilities total_assets cash net_income",
        [("AB", MARCH, 700, 900, 52, -45)],
    ),
    "a trial balance for half a year": (
        TRIAL_WITH_CODES.replace("06年04月", "06年10月"),
        "total_liabilities net_income",
        [(700, None)],
    ),
    "debits and credits around the accounts": (BOTH_SIDES, "total_liabilities total_assets", [(1000, 900)]),
    "an English trial balance": (
        "Trial Balance\nFor the period 1 April 2024 to 31 March 2025\n"
        "Account,Opening balance,Debit,Credit,Closing balance\nTotal assets,800,500,400,900\n"
        "Total liabilities,650,50,100,700\n",
        "period_end total_liabilities",
        [(MARCH, 700)],
    ),
    "groups in columns of their own": (
        GROUPED,
        "period_end total_liabilities current_liabilities",
        [(BEFORE, 650, 250), (MARCH, 700, 300)],
    ),
    "years under a dated title, and debt by its heading": (
        BRITISH,
        "period_end total_liabilities current_liabilities short_term_debt long_term_debt cash currency",
        [(MARCH, 700e3, 300e3, 100e3, 400e3, 120e3, "GBP"), (BEFORE, 650e3, 250e3, 80e3, 400e3, 90e3, "GBP")],
    ),
    "this year beside the last": (
        "貸借対照表,,,2025年3月31日現在\n科目,前期,当期,増減\n資産合計,800,900,100\n負債合計,650,700,50\n",
        "period_end total_liabilities",
        [(MARCH, 700)],
    ),
    "a date in the title's second cell": (
        "基準日,2025/3/31\n資産合計,45000\n負債合計,42000\n",
        "period_end total_liabilities",
        [(MARCH, 42000)],
    ),
    "a package's totals": (
        'Balance Sheet\n"As of Mar 31, 2025"\n'
        "Distribution account,Total\nChecking,42000\nTotal for Bank Accounts,45000\nTotal for Assets,90000\n"
        "Total for Liabilities,70000\nTotal for Liabilities and Equity,90000\n"
        '"Accrual Basis Tuesday, April 15, 2025 10:02 AM GMT-7",\n',
        "period_end total_liabilities cash",
        [(MARCH, 70000, 45000)],
    ),
    "months of a year, the last not yet booked": (
        "月次推移表 2024年11月～2025年10月\n勘定科目,補助科目,11月,12月,1月,2月,合計\n,普通預金,5,6,7,0,\n"
        "資産の部合計,,90,91,92,0,\n負債の部合計,,70,71,72,0,\n当期純利益,,1,2,3,0,6\n",
        "period_end total_liabilities cash net_income",
        [("2024-11-30", 70, 5, None), ("2024-12-31", 71, 6, None), ("2025-01-31", 72, 7, None)],
    ),
    "a bank's sheet of two years, a half and a plan": (
        ",R6.3期,R7.3期,R7.9期,R8.3期\n,実績,実績,実績,計画\n"
        "負債合計,650,700,710,500\n当期純利益,10,,4,50\n当期純損失,,45,,\n",
        "period_end total_liabilities net_income",
        [(BEFORE, 650, 10), (MARCH, 700, -45), ("2025-09-30", 710, None)],
    ),
    "ranges over two rows": (
        ",前事業年度,当事業年度\n,自 2023年4月1日,自 2024年4月1日\n,至 2024年3月31日,至 2025年3月31日\n"
        "当期純損失(△),△10,△45\n",
        "period_end net_income",
        [(BEFORE, -10), (MARCH, -45)],
    ),
    "a quarter beside a year": (
        ',3 Months Ended,12 Months Ended\n,"Mar. 31, 2025","Mar. 31, 2025"\nNet income (loss),3,(45)\n',
        "period_end net_income",
        [(MARCH, -45)],
    ),
    "a last column that is no period": (
        "Fiscal Year,FY 2025,FY 2024,2023 - 2019\nPeriod Ending,Mar 31 2025,Mar 31 2024,2023 - 2019\n"
        "Total Liabilities,700,650,Upgrade\n",
        "period_end total_liabilities",
        [(MARCH, 700), (BEFORE, 650)],
    ),
    "blocks with dates of their own": (
        "損益計算書,2024年3月期,2025年3月期\n当期純利益,10,45\n四半期,,\n,2024年12月,2025年3月\n当期純利益,2,3\n"
        "貸借対照表,2025年3月期,2024年3月期\n負債合計,700,650\n",
        "period_end total_liabilities net_income",
        [(BEFORE, 650, 10), (MARCH, 700, 45)],
    ),
    "codes of accounts, some missing": (
        "コード,科目,2025年3月期\n1110,現金,5\n1120,当座預金,7\n,資産合計,900\n2110,買掛金,70\n,負債合計,700\n",
        "firm_id total_liabilities cash",
        [("AB", 700, 12)],
    ),
    "codes of firms": (
        "コード,科目,2025年3月期\n1111,資産合計,9\n,負債合計,7\n2222,資産合計,8\n,負債合計,6\n",
        "firm_id total_liabilities",
        [("1111", 7), ("2222", 6)],
    ),
    "codes of accounts in a long table": (
        "code,account,date,amount\n19,Total assets,2025-03-31,900\n29,Total liabilities,2025-03-31,700\n",
        "firm_id total_liabilities total_assets",
        [("AB", 700, 900)],
    ),
    "the day of filing among the items": (
        ",2025,2024\ndate,2025-03-31,2024-03-31\ncurrency,EUR,EUR\n"
        "filing date,2025-06-02,2024-06-03\ntotal liabilities,7,6\n",
        "period_end available_on currency total_liabilities",
        [(MARCH, "2025-06-02", "EUR", 7), (BEFORE, "2024-06-03", "EUR", 6)],
    ),
    "a package's export, with its range in two cells": (
        "帳票名,残高試算表\n処理日時,2025/05/20,10:11:12\n集計期間,令和06年04月01日,令和07年03月31日\n"
        "[表題行],分類,勘定科目,開始残高,借方,貸方,終了残高\n[合計行],[貸借対照表],負債合計,650,50,100,700\n"
        "[合計行],[損益計算書],当期純損益,0,0,50,50\n",
        "period_end total_liabilities net_income",
        [(MARCH, 700, 50)],
    ),
    "a ledger whose credits are negative": (
        "Year ended 31 March 2025\nAccount,Balance\nTotal assets,900\nTotal liabilities,-700\n"
        "Total equity,-200\nNet income,-20\n",
        "total_liabilities net_income",
        [(700, 20)],
    ),
    "creditors in brackets": (
        "Balance sheet as at 31 March 2025\nCreditors: amounts falling due within one year,(300)\n"
        "Creditors: amounts falling due after more than one year,(400)\nNet assets,200\n",
        "total_liabilities current_liabilities",
        [(700, 300)],
    ),
    "periods beside the first heading, and marks of notes": (
        '資産の部,,,2025年3月期\n,流動資産,,\n,,現金及び預金,"※1 1,200"\n負債合計,,,700\n',
        "cash total_liabilities",
        [(1200, 700)],
    ),
    "a heading that says current": (
        ',,"Mar 31, 25"\n,Current Assets,\n,Total Checking/Savings,50\nTotal Liabilities,,700\n',
        "period_end cash",
        [(MARCH, 50)],
    ),
    "a German balance sheet": (
        "in TEUR,31.03.2025\nBilanzsumme,900\nEigenkapital,200\n",
        "total_liabilities currency",
        [(700e3, "EUR")],
    ),
    "cash flows below the balance sheet": (
        ",2025-03-31\nCash,8\nTotal liabilities,70\nCash flow,\n,Mar 2025\nCash,-1\n",
        "cash",
        [8],
    ),
    "a filing's count in the title's multiple": (
        '"Balance Sheets - USD ($) shares in Thousands, $ in Millions","Mar. 31, 2025"\nTotal liabilities,7\n'
        '"Common stock, shares outstanding (in shares)",15\n',
        "total_liabilities shares_outstanding",
        [(7e6, 15e3)],
    ),
    "symbols of accounts": (
        "Symbol,Account,2025-03-31\nTA,Total assets,900\nTL,Total liabilities,700\n",
        "firm_id total_liabilities",
        [("AB", 700)],
    ),
    "liabilities that include the equity": (
        "Rs. in Crores,Mar-25\nShare Capital,1\nReserves and Surplus,2\nTotal Liabilities,10\nTotal Assets,10\n",
        "total_liabilities currency",
        [(7e7, "INR")],
    ),
}


@pytest.mark.parametrize(("text", "columns", "expected"), CASES.values(), ids=CASES)
def test_layouts(desk, text, columns, expected):
    result = desk.read("AB.csv", text)
    assert result.values("statements", columns) == expected
    assert "does_not_add_up" not in dict(result.kinds)


@pytest.mark.parametrize(
    ("accounts", "cash"),
    [
        ("現金,,10 普通預金,,20 定期預金,,30", 60),  # the last is no subtotal
        ("定期預金,,30 定期預金,,30", 60),
        ("現金,,1 みずほ銀行,,20 当座,,30 売掛金,,9 短期借入金,,4 甲銀行,,4", 51),
        ("現金,,1 普通預金,,20 甲銀行,,5 乙銀行,,15 定期預金,,30", 51),
        ("現金,,1 普通預金,,20 ,甲銀行,5 ,その他,15", 21),
        ("普通預金(甲),,5 普通預金(乙),,15 普通預金計,,20 現金,,1", 21),
        ("Cash,,50 Checking,,20 Savings,,30", 50),
        ("Cash,,1 Bank,,50 Bank_loan,,7", 51),
    ],
)
def test_cash_is_the_sum_of_its_accounts_with_none_counted_twice(desk, accounts, cash):
    rows = [",,2025-03-31", *accounts.split(), "負債合計,,700", ""]
    result = desk.read("AB.csv", "\n".join(rows))
    assert (result.values("statements", "cash"), result.findings) == ([cash], [])


def test_the_till_alone_gets_a_warning(desk):
    assert desk.read("AB.csv", "科目,2025/3\n現金,1\n本店口,20\n売掛金,9\n負債合計,700\n").kinds == [
        ("till_only", 2)
    ]


@pytest.mark.parametrize(
    ("label", "written", "income"),
    [
        ("親会社の所有者に帰属する当期利益（△は損失）", "△7", -7),
        ("当期利益又は当期損失(△)", "7", 7),
        ("(Loss)/profit for the year", "(7)", -7),
        ("Loss for the period", "7", -7),
        ("Net income (loss) attributable to Acme Inc.", "7", 7),
        ("Net income attributable to non-controlling interests", "7", None),
        ("税引前当期純損失", "7", None),
    ],
)
def test_labels_of_a_profit_or_loss(desk, label, written, income):
    result = desk.read("AB.csv", f"科目,2025年3月期\n負債合計,700\n{label},{written}\n")
    assert result.values("statements", "net_income") == [income]


def test_a_workbook_has_a_statement_on_each_sheet(desk):
    book = workbook(
        貸借対照表=[
            ["貸借対照表"],
            [None, date(2025, 3, 31), "現在"],
            ["資産合計", None, 900],
            ["負債合計", None, 700],
        ],
        損益計算書=[
            ["自", date(2024, 4, 1), "至", date(2025, 3, 31)],
            ["売上高", 5, 2000],
            ["当期純利益", None, 45],
        ],
    )
    desk.add("決算書.xlsx", book, firm="AB")
    assert desk.rows("select period_end, total_liabilities, net_income from raw.statements") == [
        (MARCH, 700, 45)
    ]


def test_the_date_may_be_in_the_name_or_a_mapping_and_is_never_guessed(desk):
    text = "科目,金額\n資産合計,900\n負債合計,700\n"
    assert desk.read("AB_202503.csv", text).values("statements", "period_end") == [MARCH]
    assert "constants.period_end" in desk.read("AB.csv", text).skipped[0]
    mapping = {"pattern": "*", "table": "statements", "constants": {"period_end": BEFORE}}
    assert desk.read("AB.csv", text, files=[mapping]).values("statements", "period_end") == [BEFORE]


def test_what_is_unclear_is_not_read(desk):
    several = "As of 31 March 2025\nAccount,Osaka,Tokyo\nTotal liabilities,300,400\n"
    assert "several amounts" in desk.read("AB.csv", several).skipped[0]
    assert "different units" in desk.refusal("AB.csv", ACCOUNT_FORM.replace("科 目,金 額,,\n", "(単位:円)\n"))


def test_a_filings_notes_do_not_replace_its_statements(desk):
    day = "Mar. 31, 2025"
    book = workbook(
        Document_and_Entity=[
            ["Document and Entity Information - shares shares in Millions", "3 Months Ended"],
            [None, day, "May 02, 2025"],
            ["Document Type", "10-Q"],
            ["Entity Common Stock, Shares Outstanding", None, 3],
            ["Class B"],
            ["Entity Common Stock, Shares Outstanding", None, 1.5],
        ],
        BS=[["Statements of Financial Condition - USD ($) $ in Millions", day], ["Total liabilities", 7]],
        Parent=[["Parent Only Balance Sheets (Details) - USD ($)", day], ["Total liabilities", 2]],
        Leases=[["Leases", "3 Months Ended"], ["Leases", "Some text"]],
    )
    assert desk.add("Financial_Report.xlsx", book, firm="AB").warnings() == []
    assert desk.rows("select total_liabilities, shares_outstanding from raw.statements") == [(7e6, 4.5e6)]


@pytest.mark.parametrize(
    ("text", "end", "is_a_year"),
    [
        ("当連結会計年度（自 2024年4月1日 至 2025年3月31日）", MARCH, True),
        ("令和7年3月度 | 出力日: 2025/04/09", MARCH, False),
        ("2025年6月期 第3四半期 (連結)", MARCH, False),
        ("January - March 2025", MARCH, False),
        ("April 2024 - March 2025", MARCH, True),
        ("For the year ended 31st March 2025", MARCH, True),
        ("実行日 2020/1/6 以降 | 2025年3月31日時点", MARCH, None),
        ("25/3期", MARCH, None),
        ("2019 - 2015", None, None),
        ("Printed on 9 April 2025", None, None),
    ],
)
def test_periods_in_running_text(text, end, is_a_year):
    stated = stated_period(text)
    assert (stated and stated.end.isoformat(), covers_a_year(text)) == (end, is_a_year)
