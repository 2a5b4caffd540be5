"""Each rule of the IFRS 9 stages on both sides of its threshold, and the probability at origination."""

import pytest

from tests.support.loan_book import by_id, loan, override, valued
from tests.support.product import value

PERFORMING = 1, "performing"
# A borrower of its own with this probability in percent, its loan's terms, and the stage and reason that they give.
RULES = {
    "late_30": (1, {"days_past_due": 30}, PERFORMING),
    "late_31": (1, {"days_past_due": 31}, (2, "past_due")),
    "late_90": (1, {"days_past_due": 90}, (2, "past_due")),
    "late_91": (1, {"days_past_due": 91}, (3, "past_due")),
    "unpaid_30": (1, {"maturity_date": "2024-12-01"}, PERFORMING),
    "unpaid_31": (1, {"maturity_date": "2024-11-30"}, (2, "past_maturity")),
    "unpaid_90": (1, {"maturity_date": "2024-10-02"}, (2, "past_maturity")),
    "unpaid_91": (1, {"maturity_date": "2024-10-01"}, (3, "past_maturity")),
    "no_maturity": (1, {"maturity_date": "1900-01-01"}, PERFORMING),
    "all_but_certain": (99.9, {}, (2, "high_pd")),
    "certain": (100, {}, (3, "certain_default")),
    "almost_doubled": (2, {"origination_pd_pct": 1.01}, PERFORMING),
    "doubled": (2, {"origination_pd_pct": 1}, (2, "pd_rise")),
    "small_rise": (0.59, {"origination_pd_pct": 0.1}, PERFORMING),
    "least_rise": (0.6, {"origination_pd_pct": 0.1}, (2, "pd_rise")),
    "almost_high": (4.99, {}, PERFORMING),
    "high": (5, {}, (2, "high_pd")),
    "high_and_undated": (5, {"origination_date": None}, (2, "high_pd")),
    "lent_high": (8, {"origination_date": "2024-12-10"}, PERFORMING),
    "lent_high_by_tape": (8, {"origination_pd_pct": 8}, PERFORMING),
    "tape_1": (1, {"stage": 1}, PERFORMING),
    "tape_2": (1, {"stage": 2}, (2, "tape")),
    "tape_3": (1, {"stage": 3}, (3, "tape")),
    "tape_too_kind": (1, {"stage": 1, "days_past_due": 91}, (3, "past_due")),
    "repaid_late": (1, {"amount": 0, "stage": 3, "days_past_due": 200}, PERFORMING),
}
SECOND_LOANS = {
    "late_90": PERFORMING,
    "late_91": (3, "other_loan"),
    "unpaid_91": (3, "other_loan"),
    "tape_3": (3, "other_loan"),
    "repaid_late": PERFORMING,
}
MOVED_BY_SETTING = {
    "stage_2_days_past_due=29": {"late_30": 2, "unpaid_30": 2},
    "stage_3_days_past_due=89": {"late_90": 3, "second_late_90": 3},
    "stage_3_days_past_maturity=89": {"unpaid_90": 3},
    "stage_3_pd=0.999": {"all_but_certain": 3},
    "stage_2_factor=1.9": {"almost_doubled": 2},
    "stage_2_min_rise=0.0049": {"small_rise": 2},
    "stage_2_pd=0.0499": {"almost_high": 2},
}
RULE_BOOK = {
    "exposures": [loan(name, **terms) for name, (_, terms, _) in RULES.items()]
    + [loan(f"second_{name}", name) for name in SECOND_LOANS],
    "overrides": [override(name, pd_pct) for name, (pd_pct, _, _) in RULES.items()],
}


@pytest.fixture(scope="module")
def ruled(demo):
    return by_id(valued(demo, raw=RULE_BOOK))


def staged(row):
    return row["stage"], row["stage_reason"]


@pytest.mark.parametrize("name", RULES)
def test_each_rule_on_each_side_of_its_threshold(ruled, name):
    assert staged(ruled[name]) == RULES[name][2]


def test_a_loan_in_stage_3_takes_the_borrowers_others_with_it(ruled):
    impaired = ruled["second_late_91"]

    assert {name: staged(ruled[f"second_{name}"]) for name in SECOND_LOANS} == SECOND_LOANS
    assert [impaired[name] for name in ("pd_1y", "expected_loss_1y", "stage_loss")] == [1, 500, 500]


def test_each_threshold_is_a_setting(demo, ruled):
    strict = by_id(valued(demo, *(f"loans.{setting}" for setting in MOVED_BY_SETTING), raw=RULE_BOOK))

    moved = {name: row["stage"] for name, row in strict.items() if row["stage"] != ruled[name]["stage"]}

    assert moved == {name: stage for loans in MOVED_BY_SETTING.values() for name, stage in loans.items()}


@pytest.fixture(scope="module")
def kinds(demo):
    """Loans to each kind of borrower. SYN0002 was lent to on figures just like today's, and SYN0007 is suspended."""
    tape = [
        loan("unchanged", "SYN0002", origination_date="2021-03-31"),
        loan("suspended", "SYN0007"),
        loan("failed", "SYN0031", maturity_date="2024-11-29", date="2024-09-30"),
        loan("downgraded", "SYN0006"),
        loan("unlisted", "PVT0001", origination_date="2023-07-03"),
        loan("rated", origination_date="2024-02-01"),
        loan("before_first_override", "private", origination_date="2022-01-04"),
        loan("under_first_override", "private", origination_date="2023-07-03"),
        loan("with_its_own_pd", "private", origination_date="2023-07-03", origination_pd_pct=30),
    ]
    overrides = [
        override("private", 0.5, "2023-06-30"),
        override("private", 40),
        override("SYN0031", 5),
        override("SYN0006", 60),
        override("rated", 1, "2030-01-01"),
    ]
    edits = {
        "int_pd_days": """
            delete from int_pd_days where firm_id = 'SYN0002' and date = '2021-03-31';
            insert into int_pd_days select * replace ('2021-03-31' as date, '2021-01-01' as refit_date)
            from int_pd_days where firm_id = 'SYN0002' and date = '2024-12-30'
        """,
        "firms": "update firms set is_current = false where firm_id = 'SYN0007'",
        "agency_ratings": """
            insert into agency_ratings (firm_id, agency, date, rating, action, notch, default_rate_1y, expires_on)
            values
                ('rated', 'R&I', '2023-06-01', 'A', 'rated', 6, 0.001, '2030-01-01'),
                ('rated', 'R&I', '2024-06-03', 'B', 'rated', 15, 0.04, '2030-01-01')
        """,
    }
    return valued(demo, raw={"exposures": tape, "overrides": overrides}, edits=edits)


def test_a_refit_alone_moves_no_loan(kinds):
    unchanged = by_id(kinds)["unchanged"]
    fits = "from store.intermediate.int_pd_refits where refit_date in ('2021-01-01', '2024-10-01')"

    assert value(kinds, f"select count(distinct terms) {fits}") == 2
    assert unchanged["origination_pd_1y"] == pytest.approx(unchanged["pd_1y"], rel=1e-12)
    assert staged(unchanged) == PERFORMING


def test_the_tapes_probability_comes_first_and_then_the_first_override(kinds):
    loans = by_id(kinds)
    names = "before_first_override", "under_first_override", "with_its_own_pd"

    assert [(loans[name]["origination_pd_1y"], loans[name]["stage"]) for name in names] == [
        (0.005, 2),
        (0.005, 2),
        (0.3, 1),
    ]
    assert [loans[name]["assumed"] for name in names] == ["origination_pd", None, None]


def test_an_override_is_set_against_the_models_figure_at_origination(kinds):
    downgraded = by_id(kinds)["downgraded"]

    assert (downgraded["pd_source"], *staged(downgraded)) == ("override", 2, "pd_rise")


def test_a_default_outranks_an_override_and_a_maturity(kinds):
    failed = by_id(kinds)["failed"]

    assert (failed["pd_source"], failed["stage_loss"], *staged(failed)) == ("default", 500, 3, "in_default")


def test_an_unlisted_borrower_is_compared_with_the_accounts_in_force_when_it_borrowed(kinds, marts):
    unlisted = by_id(kinds)["unlisted"]
    pds = "select arg_max(pd_1y, date) from marts.firm_pd where firm_id = 'PVT0001' and date <= ?"

    assert (unlisted["basis"], unlisted["assumed"]) == ("accounts", None)
    assert [unlisted["origination_pd_1y"], unlisted["pd_1y"]] == pytest.approx(
        [value(marts, pds, [day]) for day in ("2023-07-03", "2024-12-31")]
    )


def test_a_borrower_with_a_rating_alone_is_staged_by_its_downgrade(kinds):
    rated = by_id(kinds)["rated"]

    assert (rated["basis"], rated["assumed"], *staged(rated)) == ("agency_rating", None, 2, "pd_rise")
    assert (rated["origination_pd_1y"], rated["pd_1y"]) == (0.001, 0.04)


def test_a_suspended_borrower_keeps_its_loss_and_is_marked(kinds, marts):
    suspended = by_id(kinds)["suspended"]
    last = value(marts, "select pd_1y from marts.firm_latest where firm_id = 'SYN0007'")

    assert (suspended["is_carried"], suspended["expected_loss_1y"]) == (True, pytest.approx(500 * last))


def test_without_prices_a_default_since_the_last_tape_counts(demo):
    default = {"firm_id": "shop", "date": "2025-02-14"}
    raw = {"prices": [], "statements": [], "exposures": [loan("shop")], "defaults": [default]}
    models = [*(f"stg_{table}" for table in raw), "int_firms", "int_book_dates"]

    book = valued(demo, raw=raw, models=models)

    assert str(value(book, "select book_date from int_book_dates")) == default["date"]
