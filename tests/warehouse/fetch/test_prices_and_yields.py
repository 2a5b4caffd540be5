"""After any nights, prices and yields are those of a new workspace, or the run says what it lacks."""

import json
from datetime import date, timedelta

import pytest

from edp_warehouse.fetch.downloads import Downloads, Job
from edp_warehouse.fetch.errors import FetchError
from edp_warehouse.fetch.services.rates import fetch_treasury
from edp_warehouse.settings.fetch_section import Fetch
from tests.warehouse.fetch.mirror import TODAY, close

WEEK = timedelta(7)
BOTH = pytest.mark.parametrize(("firm", "source"), [("ACME", "yahoo"), ("1234", "jquants")])


@BOTH
def test_a_split_or_close_that_the_source_corrects_late_is_corrected(fetch, mirror, firm, source):
    days = mirror.days()
    mirror.splits = {days[20]: 3.0}
    fetch(firm, source)
    mirror.last_day += WEEK
    mirror.splits, mirror.closes = {days[-9]: 0.25}, {days[-4]: 77.0}

    assert fetch().failures == []
    assert fetch.rows("select date, ratio from raw.splits") == [(days[-9], 0.25)]
    assert fetch.rows(f"select close from raw.prices where date = '{days[-4]}'") == [(77,)]
    assert fetch.held() == fetch.afresh(firm, source)


@BOTH
def test_an_answer_that_ends_earlier_is_a_failure_and_loses_nothing(fetch, mirror, firm, source):
    fetch(firm, source)
    held, last_day = fetch.held(), mirror.days()[-1]
    for days_lost in (4, 300):
        mirror.last_day -= timedelta(days_lost)
        (failure,) = fetch().failures
        assert str(last_day) in failure
        assert fetch.held() == held


def test_a_history_that_starts_later_does_not_replace_a_full_one(fetch, mirror):
    fetch("ACME", "yahoo")
    held = fetch.held()
    mirror.faults = {"chart": [mirror.answer("/chart/ACME", {"start": str(mirror.days()[-2])}, {})[1]]}
    assert "its answer has 3 lines" in fetch().failures[0]
    assert fetch.held() == held


def test_an_outage_at_yahoo_is_tried_again_and_forgets_no_firm(fetch, mirror):
    mirror.faults = {"chart": [502] * 5}
    assert fetch("ACME", "yahoo").failures == ["ACME from yahoo: yfinance failed (HTTPError)"]
    mirror.faults = {"chart": [502] * 4}
    assert fetch().failures == []
    assert fetch.last_days() == {"ACME": mirror.days()[-1]}


def test_delisted_firms_do_not_stop_the_others(fetch, mirror):
    mirror.quoted = {"GONE", "LOST", "OVER", "LIVE"}
    fetch("GONE LOST OVER LIVE", "yahoo")
    mirror.quoted, mirror.last_day = {"LIVE"}, mirror.last_day + WEEK
    assert [failure.split()[0] for failure in fetch().failures] == ["GONE", "LOST", "OVER"]
    assert fetch.last_days()["LIVE"] == mirror.days()[-1]


def test_unfinished_days_wait_for_their_close_unless_they_hold_a_split(fetch, mirror):
    *_, known, second_last, last = mirror.days()
    mirror.closes = {second_last: None, last: None}
    assert fetch("1234", "yahoo").failures == []
    assert fetch.last_days() == {"1234": known}
    mirror.splits = {second_last: 2.0}
    fetch()
    assert fetch.rows("select date from raw.splits") == [(second_last,)]
    mirror.closes = {}
    assert fetch().failures == []
    assert fetch.last_days() == {"1234": last}


def test_prices_stay_when_they_leave_the_plans_window_or_came_in_pages(fetch, mirror):
    days, page = mirror.days(), fetch.workspace.root / "downloads/jquants/1234/bars_20200101_0a1b2c3d.json"
    page.parent.mkdir(parents=True)
    rows = [
        {"Code": "12340", "Date": str(day), "C": close(day), "AdjFactor": 0.5} for day in (days[0], days[30])
    ]
    page.write_text(json.dumps({"data": rows}))
    fetch("567A", "jquants")
    for first in (1, 25):
        mirror.plan = str(days[first]), str(days[-1])
        assert fetch("1234", "jquants").failures == []
        assert fetch.rows("select date from raw.prices where firm_id = '1234'") == [(day,) for day in days]
    assert fetch.rows("select date from raw.splits") == [(days[0],)]
    assert not page.exists()


def test_a_five_minute_block_is_waited_out_once(fetch, mirror):
    mirror.says_when_to_retry, mirror.faults = False, {"bars": [429] * 5}
    assert fetch("1234", "jquants").failures == []
    assert max(fetch.waits) > 300
    mirror.faults = {"bars": [429] * 7}
    assert "not asked again" in fetch().failures[-1]
    assert mirror.faults == {"bars": [429]}


def test_a_treasury_year_that_has_gone_is_a_failure(fetch, mirror):
    assert fetch(sources="treasury").failures == []
    held = fetch.held()
    for answer in (404, "", "Date,3 Mo,6 Mo\n"):
        mirror.faults = {f"{TODAY.year}/all": [answer]}
        (failure,) = fetch(sources="treasury").failures
        assert failure.startswith(f"treasury: it gave no yields of {TODAY.year}")
    assert fetch.held() == held


def test_a_new_year_may_be_empty_only_in_its_first_days(tmp_path, mirror):
    year, settings = (TODAY + timedelta(3)).year + 1, Fetch(mirror=mirror.url)
    fetch_treasury(Job(Downloads(tmp_path), settings, date(year, 1, 2), date(year - 2, 1, 1)))
    with pytest.raises(FetchError, match=f"no yields of {year}"):
        fetch_treasury(Job(Downloads(tmp_path), settings, date(year, 1, 9), date(year - 2, 1, 1)))
