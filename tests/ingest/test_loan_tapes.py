"""A lender's tape in its own words."""

import pytest

DAY = "2025-06-30"


def tape(desk, labels, *rows, **options):
    lines = [f"L{number},{DAY},A,100,{row}" for number, row in enumerate(rows)]
    return desk.read(
        "x.csv", "\n".join([f"loan_id,date,customer_id,balance,{labels}", *lines, ""]), **options
    )


@pytest.mark.parametrize(
    ("labels", "rows", "column", "expected"),
    [
        (
            "IFRS 9 Stage",
            ["Stage 2", "ステージ３", "1.0", "POCI", "S2 (SICR)", ""],
            "stage",
            [2, 3, 1, 3, 2, None],
        ),
        ("stage,Default Flag,impaired", ["1,Y,0", "2,N,0", ",0,TRUE", ",0,"], "stage", [3, 2, 3, None]),
        ("債務者区分", ["正常先", "要注意先", "実質破綻先"], "stage", [1, 2, 3]),
        (
            "延滞日数",
            ["45日", "0", "31-60", "90+", "Current", '"1,200"', "1.200"],
            "days_past_due",
            [45, 0, 31, 91, 0, 1200, 1200],
        ),
        (
            "返済方法",
            ["元利均等返済", "元金均等", "期日一括返済"],
            "repayment",
            ["annuity", "linear", "bullet"],
        ),
        (
            "Amortization Type",
            ["Amortising", "Interest-only", "Level payment"],
            "repayment",
            ["linear", "bullet", "annuity"],
        ),
        ("残存期間(ヶ月)", ["6", "8"], "maturity_date", ["2025-12-31", "2026-02-28"]),
        ("years_to_maturity", ["1.5", "10", ""], "maturity_date", ["2026-12-31", "2035-06-30", None]),
        (
            "remaining term,maturity",
            ["18M,", "2年,2030-01-15"],
            "maturity_date",
            ["2026-12-31", "2030-01-15"],
        ),
        (
            "実行日,貸出期間(月)",
            ["2024-01-30,1", "2024-01-15,60"],
            "maturity_date",
            ["2024-02-29", "2029-01-15"],
        ),
        ("Maturity (months)", ["18"], "maturity_date", ["2026-12-31"]),
        ("残存期間", ["3年6ヶ月"], "maturity_date", ["2028-12-31"]),
        ("Stage (IFRS 9),SICR flag", ["1,Y", "3,Y", "1,N"], "stage", [2, 3, 1]),
        ("回収率", ["0.9", "0.15"], "lgd_pct", [10, 85]),
        ("recovery (%),lgd (%)", ["70,", "70,20"], "lgd_pct", [30, 20]),
        ("lgd", ["45", "0.5", "60"], "lgd_pct", [45, 0.5, 60]),
        ("lgd,PD at origination", ["0.4,0.02"], "origination_pd_pct", [2]),
        ("CCF,Undrawn,担保評価額", ["50%,7,8"], "ccf_pct undrawn_amount collateral_value", [(50, 7, 8)]),
    ],
)
def test_words_and_other_measures(desk, labels, rows, column, expected):
    result = tape(desk, labels, *rows)
    assert result.values("exposures", column) == expected
    assert {kind for kind, _ in result.kinds} <= {"unit_assumed"}


@pytest.mark.parametrize(
    ("labels", "row", "column", "code"),
    [
        ("stage", "4", "stage", "unknown_word"),
        ("repayment", "when able", "repayment", "unknown_word"),
        ("remaining_term", "12", "maturity_date", "unused_column.unreadable"),
        ("origination_pd", "0.5", "origination_pd_pct", "unused_column.unreadable"),
        ("collateral", "land", "collateral_value", "unused_column.unreadable"),
        ("担保評価額(千円)", "5", "collateral_value", "unused_column.unreadable"),
        ("延滞月数", "4", "days_past_due", "unused_column.alike"),
    ],
)
def test_what_cannot_be_read_is_left_empty_with_a_warning(desk, labels, row, column, code):
    result = tape(desk, labels, row)
    assert result.values("exposures", f"amount {column}") == [(100, None)]
    assert [(each.code, each.severity) for each in result.findings] == [(code, "warning")]


def test_a_term_with_no_start_is_what_remains_with_a_warning(desk):
    result = tape(desk, "term_months", "6")
    assert (result.values("exposures", "maturity_date"), result.kinds) == (
        ["2025-12-31"],
        [("term_assumed", None)],
    )


def test_a_rate_whose_size_does_not_show_its_unit_is_refused(desk):
    with pytest.raises(Exception, match="rate_unit"):
        tape(desk, "lgd,interest_rate", "45,0.2")


def test_the_amount_is_what_is_owed(desk):
    start = f"貸出番号,基準日,顧客番号,{{}}\n1,{DAY},A,900,400\n"
    for labels in ("与信額,現在残高", "amount,Current Principal", "loan_amount,amount_owed"):
        assert desk.read("x.csv", start.format(labels)).values("exposures", "amount") == [400]
    assert "'loan_amount'" in (message := desk.refusal("x.csv", start.format("loan_amount,Saldo")))
    assert "'Saldo'" in message
    assert desk.read("x.csv", start.format("EAD,undrawn")).values("exposures", "amount undrawn_amount") == [
        (900, None)
    ]


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("x.csv", "Loan book as at 30 June 2025,,Printed 2025-07-03\n"),
        ("融資残高_202506.csv", ""),
        ("x.csv", "R7.6.30現在\n"),
    ],
)
def test_a_tape_is_dated_by_its_title_or_name(desk, name, title):
    result = desk.read(name, f"{title}Facility ID,Borrower,Drawn,Start date\nF1,Acme,5,2020-01-06\n")
    assert result.values("exposures", "date firm_id") == [(DAY, "Acme")]


def test_an_undated_tape_is_never_dated_by_its_loans(desk):
    message = desk.refusal("loans.csv", "loan_id,borrower_id,balance,funded\nF1,A,5,2020-01-06\n")
    assert "constants.date" in message


def test_a_currency_in_an_amount_is_kept_or_warned_of(desk):
    rows = [("€5", ""), ("5 USD", ""), ("$5", ""), ("$5", "CAD"), ("$5", "JPY"), ("5", "")]
    lines = [f"L{number},{DAY},A,{amount},{code}\n" for number, (amount, code) in enumerate(rows)]
    result = desk.read("x.csv", "loan_id,date,firm_id,amount,currency\n" + "".join(lines))
    assert result.values("exposures", "currency") == ["EUR", "USD", None, "CAD", "JPY", None]
    assert result.kinds == [("currency_unclear", 4), ("currency_unclear", 6)]
    assert desk.read("x.csv", f"貸出番号,基準日,取引先,残高\n1,{DAY},A,¥5\n").values(
        "exposures", "currency"
    ) == ["JPY"]
