"""The figure that each kind of borrower ends with, and its cautions."""

import json
import tomllib

import numpy as np
import pytest

import edp_warehouse
from edp_warehouse.explain.firm import explain_firm
from edp_warehouse.settings.reference import SHIPPED
from tests.support.product import rows, value


@pytest.fixture(scope="module")
def book(borrowers):
    with edp_warehouse.connect(borrowers) as marts:
        yield marts


@pytest.fixture(scope="module")
def latest(book):
    return {firm["firm_id"]: firm for firm in rows(book, "from firm_latest")}


def test_size_moves_the_rating_and_never_the_probability(latest, book):
    notch = dict(book.sql("select firm_id, implied_notch from firm_pd where date = '2024-06-28'").fetchall())
    twins = "mill_usd", "mill_unknown", "mill_giant"

    assert [latest[firm]["pd_1y"] for firm in twins] == pytest.approx([latest["mill"]["pd_1y"]] * 3, rel=1e-9)
    assert notch["mill_giant"] < notch["mill"] < notch["mill_usd"]


def test_an_unlisted_firm_is_the_shipped_file_worked_by_hand(latest):
    fit = tomllib.loads(SHIPPED.read_text(encoding="utf-8"))["accounts_hazard"]
    inputs = {"book_leverage": 0.6, "earnings": (2 / 60) ** 0.5, "cash_cover": 8 / 68, "cash_burn": 0}
    score = fit["intercept"] + sum(
        term["coefficient"]
        * (np.clip(inputs[name], term["lower_limit"], term["upper_limit"]) - term["centre"])
        for name, term in fit["inputs"].items()
    )

    assert (latest["shop"]["basis"], latest["shop"]["status"]) == ("accounts", "ok")
    assert latest["shop"]["pd_1y"] == pytest.approx(-np.expm1(-np.exp(score)))
    assert latest["shop"]["pd_1y"] < latest["shop_debt"]["pd_1y"] < latest["shop_insolvent"]["pd_1y"]


def test_an_unlisted_firm_is_wherever_a_listed_one_is(book, latest):
    pd_1y = latest["shop_insolvent"]["pd_1y"]
    places = {
        "watchlist": "pd_1y",
        "pd_history": "pd_1y",
        "expected_loss": "pd_1y",
        "(from pd_term_structure where is_latest and horizon_months = 12)": "cumulative_pd",
    }

    for table, column in places.items():
        assert value(book, f"select {column} from {table} where firm_id = 'shop_insolvent'") == pytest.approx(
            pd_1y
        )
    assert f"within a year: {pd_1y:.2%}" in explain_firm(book, "shop_insolvent", None)


def test_a_firm_with_a_rating_alone_takes_its_default_rate(latest):
    firm = latest["rated"]

    assert (firm["basis"], firm["implied_rating"]) == ("agency_rating", "BB")
    assert firm["final_pd_1y"] == pytest.approx(0.009)


def test_a_borrower_that_stops_trading_keeps_the_worse_of_its_last_probability_and_its_accounts(book, latest):
    last = "select arg_max(pd_1y, date) from firm_pd where firm_id = ?"
    halted, worse = latest["halted"], latest["halted_then_worse"]

    assert halted["pd_1y"] >= value(book, last, ["halted"])
    assert (worse["basis"], worse["is_carried"]) == ("accounts", True)
    assert worse["pd_1y"] > 2 * value(book, last, ["halted_then_worse"])
    for firm in (halted, worse):
        assert "Stopped trading on" in firm["watchlist_reasons"]
        assert (
            value(book, "select pd_1y from expected_loss where firm_id = ?", [firm["firm_id"]])
            == firm["pd_1y"]
        )


def test_a_borrower_in_arrears_is_on_the_watchlist_whatever_its_accounts_say(book, latest):
    late, sound = latest["late_payer"], latest["shop"]
    [loan] = [
        line for line in explain_firm(book, "late_payer", None).splitlines() if line.startswith("L-late")
    ]

    assert late["pd_1y"] == sound["pd_1y"]
    assert (late["watchlist_reasons"], sound["watchlist_reasons"]) == ("A loan is 91 days past due", None)
    assert loan.split()[1:] == ["100,000,000", "0.30%", "100.00%", "3", "past_due", "45,000,000"]


def test_prices_that_never_gave_a_result_leave_only_a_borrower_with_a_figure(latest):
    assert (latest["debut"]["status"], latest["debut"]["pd_1y"]) == ("short_history", None)
    assert latest["debut_owing"]["pd_1y"] == pytest.approx(latest["shop"]["pd_1y"])
    assert "The prices give no result (short_history)" in latest["debut_owing"]["cautions"]


def test_an_override_counts_from_a_week_ahead_and_a_later_one_waits(book, latest):
    firm = latest["overruled"]
    overrides = rows(book, "from overrides where firm_id = 'overruled' order by date")
    on_its_day = value(book, "select pd_1y from firm_pd where firm_id = 'overruled' and date = '2024-03-01'")
    [listed] = rows(book, "from watchlist where firm_id = 'overruled'")

    assert (firm["final_pd_1y"], firm["final_grade"], firm["pd_source"]) == (0.08, 9, "override")
    assert (listed["pd_1y"], listed["model_pd_1y"]) == (0.08, latest["mill"]["pd_1y"])
    assert [override["status"] == "in_force" for override in overrides] == [False, True, False]
    assert (overrides[0]["model_pd_1y_on_date"], overrides[0]["approved_by"]) == (
        on_its_day,
        "Credit committee",
    )
    assert value(book, "select date::varchar from data_issues where firm_id = 'overruled'") == "2024-07-06"


def test_a_default_supersedes_an_override(book, latest):
    assert (latest["failed"]["final_pd_1y"], latest["failed"]["pd_source"]) == (1, "default")
    assert "The default has superseded an analyst's 20.00%" in explain_firm(book, "failed", None)
    assert "which losses use, is an analyst's 8.00%" in explain_firm(book, "overruled", None)


@pytest.mark.parametrize(
    ("firm", "codes", "words"),
    [
        ("mill", [], ""),
        ("weak", [], ""),
        ("shop", [], ""),
        ("mill_debt", ["negative_equity"], "Liabilities exceed assets"),
        ("shop_insolvent", ["negative_equity"], "Liabilities exceed assets"),
        ("late_payer", ["stage_3"], "list its default"),
        ("mill_unknown", ["no_currency"], "set currency"),
        ("weak_thousands", ["faults"], "scale_mismatch"),
        ("weak_cumulative", ["faults"], "cumulative_income"),
        ("weak_bare", ["estimated"], "net_income, cash, total_assets"),
        ("weak_old", ["old_statement"], "2023-01-31"),
    ],
)
def test_cautions_are_few_and_say_what_is_wrong(latest, firm, codes, words):
    found = json.loads(latest[firm]["caution_codes"] or "[]")

    assert [caution["code"] for caution in found] == [f"caution.{code}" for code in codes]
    assert words in (latest[firm]["cautions"] or "")
