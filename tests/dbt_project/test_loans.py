"""A loan book worked by hand, valued on 2024-12-31, and the demo's against its term structure."""

import json
import re

import numpy as np
import pytest

from tests.support.loan_book import FLAT_CURVE, LOSSES, TOTALS, by_id, loan, override, valued
from tests.support.product import ROOT, rows, value

BY_HAND = {"amount": 1e6, "interest_rate_pct": 5, "origination_pd_pct": 2}
PRICED = [
    loan("bullet", "weak", **BY_HAND, undrawn_amount=500_000, collateral_value=300_000),
    loan("linear", "weak", **BY_HAND, repayment="linear"),
    loan("annuity", "weak", **BY_HAND, repayment="annuity"),
    loan("plain", "steady", lgd_pct=40, interest_rate_pct=5),
    loan("short", "steady", maturity_date="2025-03-14"),
    {"exposure_id": "bare", "firm_id": "steady", "date": "2024-12-31", "amount": 1000},
    loan("line", "steady", amount=0, undrawn_amount=1000, ccf_pct=75),
    loan("covered", "steady", collateral_value=1001),
    loan("basel", "one_percent", lgd_pct=40, maturity_date=None),
    loan("dollars", "steady", amount=10, undrawn_amount=10, collateral_value=2, currency="usd"),
    loan("euros", "steady", amount=10, currency="EUR"),
    loan("repaid", "steady", date="2024-11-30"),
    loan("repaid", "steady", amount=0),
    loan("repaid", "steady", date="2042-12-31"),
    loan("forgotten", "steady", date="2024-11-30"),
    loan("overdue", "steady", maturity_date="2024-12-20"),
    loan("odd_stage", "steady", stage=7),
    loan("suspended", "SYN0007"),
    *(loan(f"closed_{n}", "steady", amount=0, currency="CHF") for n in range(40)),
]
# Each with its terms, its status and the kind of its finding.
LEFT_OUT = {
    "negative": ({"amount": -1000}, "invalid_input", "invalid_exposure"),
    "high_lgd": ({"lgd_pct": 120}, "invalid_input", "invalid_exposure"),
    "odd_rate": ({"interest_rate_pct": -99}, "invalid_input", "invalid_exposure"),
    "odd_ccf": ({"ccf_pct": 140}, "invalid_input", "invalid_exposure"),
    "odd_collateral": ({"collateral_value": -1}, "invalid_input", "invalid_exposure"),
    "vast": ({"amount": 1e308}, "invalid_input", "invalid_exposure"),
    "vast_too": ({"amount": 1e308, "currency": "USD"}, "invalid_input", "invalid_exposure"),
    "blank": ({"amount": None}, "missing_input", "invalid_exposure"),
    "stranger": ({"firm_id": "nobody", "portfolio": "Lost"}, "unknown_firm", "unknown_borrower"),
    "unscored": ({"firm_id": "expired"}, "missing_input", "unscored_borrower"),
    "pounds": ({"currency": "GBP"}, "missing_fx_rate", "missing_fx_rate"),
    "matured": ({"date": "2024-06-30", "maturity_date": "2024-09-30"}, "matured", "matured_exposure"),
    "early": ({"date": "2042-12-31", "maturity_date": "2046-12-31"}, "future_date", "future_exposure"),
}
RAW = {
    "exposures": PRICED + [loan(name, "steady") | terms for name, (terms, _, _) in LEFT_OUT.items()],
    "overrides": [
        override("steady", 2, "2023-01-01"),
        override("one_percent", 1),
        override("weak", 50, "2024-01-01"),
        override("weak", 10),
        override("weak", 150, "2024-12-15"),
        override("expired", 30, "2024-01-01", expires_on="2024-12-31"),
    ],
    "fx_rates": [
        {"currency": currency, "date": date, "per_usd": rate}
        for currency, date, rate in (
            ("JPY", "2024-11-29", 140),
            ("JPY", "2024-12-30", 150),
            ("JPY", "2025-01-06", 160),
            ("EUR", "2024-12-30", 0.8),
        )
    ],
    # What the loader keeps of a row without an id.
    "findings": [
        {
            "code": "missing_key.exposure",
            "date": "2024-12-31",
            "values": json.dumps({"amount": "7.0", "currency": "USD"}),
        }
    ],
}


@pytest.fixture(scope="module")
def book(demo):
    edits = {
        "firms": "update firms set is_current = false where firm_id = 'SYN0007'",
        "int_firms": "update int_firms set currency = 'JPY'",
    }
    scenario = "scenarios.crash.industries.Retial.share_price_change=-0.5"
    models = ["stg_findings", *LOSSES, *TOTALS]
    return valued(demo, scenario, raw=RAW, models=models, edits=edits, bound=FLAT_CURVE)


@pytest.fixture(scope="module")
def loans(book):
    return by_id(book)


def test_each_kind_of_repayment_matches_the_case_by_hand_and_the_manual(loans):
    # h = -ln 0.9 = 0.1053605, d = ln 1.05 = 0.0487902, and k = h + d = 0.1541507. Over two years exp(-2k) is
    # 0.81 / 1.1025 = 0.7346939, so a bullet's discounted chance of default is h / k x 0.2653061 = 0.1813343.
    # A balance of 1 - t / 2 gives h / k x (1 - 0.2653061 / 2k) = 0.0953182. An annuity's is
    # (1.1025 - exp(dt)) / 0.1025, which gives (1.1025 x 0.1813343 - 0.19) / 0.1025 = 0.0967907.
    expected = {"bullet": (900_000, 0.1813343), "linear": (1e6, 0.0953182), "annuity": (1e6, 0.0967907)}
    manual = (ROOT / "docs" / "loan-book.md").read_text(encoding="utf-8")

    for name, (at_risk, chance) in expected.items():
        found = [loans[name][column] for column in ("stage", "expected_loss_1y", "stage_loss")]
        assert found == pytest.approx([2, at_risk * 0.5 * 0.1, at_risk * 0.5 * chance], rel=1e-5), name
        assert re.search(rf"^\| `{name}` .*\| {found[2]:,.0f} \|$", manual, re.MULTILINE), found
    assert loans["bullet"]["exposure_at_default"] == 1_200_000


def test_losses_in_stage_1_match_the_case_by_hand(loans):
    # With h = -ln 0.98 = 0.0202027 and d = ln 1.05, the first year's discounted chance of default is
    # h / (h + d) x (1 - 0.98 / 1.05) = 0.0195215, and the second's is 0.98 / 1.05 of that. 73 days are 0.2 years.
    expected = {
        "plain": (8, 400 * 0.0195215 * (1 + 0.98 / 1.05), 400 * 0.0195215),
        "short": (10, 500 * (1 - 0.98**0.2), 500 * (1 - 0.98**0.2)),
        "bare": (9, 450 * (1 - 0.98**2.5), 9),
        "line": (7.5, 375 * (1 - 0.98**2), 7.5),
        "covered": (0, 0, 0),
        "repaid": (0, 0, 0),
    }
    columns = "expected_loss_1y", "lifetime_expected_loss", "stage_loss"

    for name, figures in expected.items():
        assert [loans[name][column] for column in columns] == pytest.approx(figures, rel=1e-5), name


def test_a_loan_has_basels_risk_weight(loans):
    # The Basel framework's example for a PD of 1%, an LGD of 40% and 2.5 years (CRE99).
    assert loans["basel"]["risk_weight"] == pytest.approx(0.8206, abs=5e-5)
    assert [loans[name]["risk_weight"] for name in ("covered", "repaid", "stranger")] == [0, None, None]


def test_what_was_assumed_is_named(loans):
    assert [loans[name]["assumed"] for name in ("plain", "bare", "bullet", "overdue")] == [
        None,
        "lgd, maturity, interest_rate, origination_date",
        "ccf",
        "maturity",
    ]


def test_the_override_in_force_is_used(loans):
    assert [loans["bullet"][name] for name in ("pd_1y", "pd_source", "override_reason")] == [
        0.1,
        "override",
        "judged",
    ]


def test_money_is_in_the_currency_of_most_open_loans_at_the_last_rate_by_the_books_date(loans):
    assert {row["currency"] for row in loans.values()} == {"JPY"}
    assert [loans[name]["amount"] for name in ("dollars", "euros", "pounds")] == [1500, 1875, None]
    assert [loans["dollars"][name] for name in ("exposure_at_default", "collateral_value")] == [2100, 300]


@pytest.mark.parametrize(
    ("others", "settings", "amount"),
    [
        ([], [], 1000),
        (["JPY"], [], 1000),
        (["JPY", "USD"], [], None),
        (["JPY"], ["loans.currency=usd"], None),
    ],
)
def test_an_amount_in_no_currency_is_added_only_if_there_is_no_choice(demo, others, settings, amount):
    tape = [loan("bare", currency=None), *(loan(name, currency=name) for name in others)]
    models = ["stg_exposures", "int_book_dates", "int_tape_rows", "int_exposures"]

    found = by_id(valued(demo, *settings, raw={"exposures": tape}, models=models), "int_exposures")

    assert found["bare"]["amount"] == amount
    if settings:
        assert found["JPY"]["amount"] == pytest.approx(1000 / 150)


def test_no_exposure_vanishes_and_each_without_a_loss_has_a_finding(book, loans):
    [keyless] = loans.keys() - {row["exposure_id"] for row in RAW["exposures"]}
    statuses = {name: status for name, (_, status, _) in LEFT_OUT.items()} | {keyless: "missing_input"}
    doubts = {
        "forgotten": "exposure_not_updated",
        "repaid": "future_exposure",
        "overdue": "balance_after_maturity",
        "odd_stage": "ignored_loan_term",
        "suspended": "carried_borrower",
    }

    found = book.sql("""
        select regexp_extract(message, '[Ee]xposure (\\w+)', 1) as name, kind from int_loan_issues where name <> ''
    """).fetchall()

    assert len(loans) == len({row["exposure_id"] for row in RAW["exposures"]}) + 1
    assert {name: row["status"] for name, row in loans.items() if row["stage_loss"] is None} == statuses
    assert sorted(found) == sorted(
        [*((name, kind) for name, (*_, kind) in LEFT_OUT.items()), *doubts.items()]
    )


def test_an_unknown_industry_in_a_scenario_is_a_finding(book):
    assert '"Retial" of the scenario crash' in value(
        book, "select message from int_loan_issues where message like '%crash%'"
    )


def test_each_total_says_what_it_leaves_out(book, loans):
    totals = {
        row["portfolio"]: row
        for row in rows(book, "from portfolio_risk where (scenario, confidence) = ('base', 0.99)")
    }
    whole, lost = totals["all"], totals["Lost"]

    assert set(totals) == {"all", "Lost", "unassigned"}
    # Eight loans of 1,000 and the seven dollars without an id have a size.
    assert (whole["n_left_out"], whole["amount_left_out"], whole["n_without_amount"]) == (14, 9050, 5)
    assert whole["expected_loss"] == pytest.approx(
        sum(row["expected_loss_1y"] or 0 for row in loans.values())
    )
    assert (lost["n_left_out"], lost["expected_loss"], lost["value_at_risk"]) == (1, None, None)


def test_the_demos_lifetime_losses_follow_the_published_term_structure(marts):
    query = """
        select any_value(loans) as loan, list(horizon_months / 12 order by horizon_months) as years,
            list(cumulative_pd order by horizon_months) as pd
        from marts.expected_loss as loans join marts.pd_term_structure using (firm_id)
        where is_latest and pd_source = 'model' and years_to_maturity <= 5 and repayment = 'bullet' and amount > 0
        group by exposure_id
    """
    found = rows(marts, query)

    assert len(found) > 50
    for row in found:
        loan, times = row["loan"], np.linspace(0, row["loan"]["years_to_maturity"], 2001)
        survival = np.exp(np.interp(times, [0, *row["years"]], np.log1p(-np.array([0, *row["pd"]]))))
        chance = -np.diff(survival) @ (1 + loan["interest_rate"]) ** -((times[1:] + times[:-1]) / 2)
        assert loan["lifetime_expected_loss"] == pytest.approx(loan["loss_at_default"] * chance, rel=1e-6)


def test_the_demos_contributions_and_distribution_sum_to_their_totals(marts):
    gaps = """
        select max(greatest(
            abs(parts.el / expected_loss - 1), abs(parts.var / value_at_risk - 1),
            abs(parts.es / expected_shortfall - 1), abs(chance - 1)
        )), count(*)
        from marts.portfolio_risk
        join (
            select portfolio, scenario, confidence,
                sum(expected_loss) el, sum(value_at_risk) var, sum(expected_shortfall) es
            from marts.risk_contributions group by all
        ) as parts using (portfolio, scenario, confidence)
        join (select portfolio, scenario, sum(probability) chance from marts.loss_distribution group by all)
            using (portfolio, scenario)
    """

    assert marts.sql(gaps).fetchall() == [(pytest.approx(0, abs=1e-12), 3 * 3 * 3)]
