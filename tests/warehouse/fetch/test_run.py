"""What is asked of each source, the first time, later and after a failure."""

import sys
from datetime import timedelta

import pytest

from edp_warehouse.errors import UsageError
from edp_warehouse.fetch import run
from edp_warehouse.fetch.downloads import Downloads
from tests.warehouse.fetch.mirror import CONTACT, FILED, FIRST_DAY, PERIOD_END, TODAY

WEEK = timedelta(7)


def test_a_second_fetch_asks_again_only_for_what_may_have_changed(fetch, mirror):
    assert fetch("1234 ACME", start=TODAY - 6 * WEEK).failures == []
    assert {
        CONTACT in headers["User-Agent"]
        for path, _, headers in mirror.requests
        if "CIK" not in path and "tickers" not in path
    } == {False}
    mirror.requests.clear()
    mirror.last_day += WEEK
    outcome = fetch()
    assert (outcome.failures, outcome.report.warnings()) == ([], [])
    assert outcome.report.totals()["prices"].added == 10
    assert [len(mirror.asked(part)) for part in ("bars", "/chart/", "documents.json")] == [1, 1, 2]
    assert [mirror.asked(part) for part in ("documents/", "companyfacts", "jgbcm_all")] == [[]] * 3
    assert {query["field_tdr_date_value"] for query in mirror.asked("treasury")} == {str(TODAY.year)}

    mirror.requests.clear()
    mirror.sec_filings.append((PERIOD_END + WEEK, FILED + WEEK))
    assert fetch("567A", "edinet").report.totals()["statements"].added == 1
    assert len(mirror.asked("documents.json")) == 2
    assert fetch(sources="sec").report.totals()["statements"].added == 1


def test_an_earlier_start_goes_back(fetch, mirror):
    fetch("1234 ACME", "jquants yahoo", start=TODAY - 6 * WEEK)
    fetch(start=FIRST_DAY)
    assert fetch.rows("select count(*) from raw.prices group by firm_id") == [(len(mirror.days()),)] * 2


def test_tokyo_prices_from_yahoo_join_edinets_reports(fetch):
    assert fetch("1234.T", "yahoo edinet").failures == []
    assert (
        fetch.rows("select distinct firm_id from raw.prices")
        == fetch.rows("select firm_id from raw.statements")
        == [("1234",)]
    )


def test_a_plans_window_is_kept_to(fetch, mirror):
    mirror.plan = str(mirror.days()[10]), str(mirror.days()[-10])
    assert fetch("1234", "jquants", start=FIRST_DAY - WEEK).failures == fetch().failures == []
    assert fetch.rows("select min(date)::varchar, max(date)::varchar from raw.prices") == [mirror.plan]


@pytest.mark.parametrize(
    ("source", "variable"), [("jquants", "JQUANTS_API_KEY"), ("edinet", "EDINET_API_KEY")]
)
@pytest.mark.parametrize("key", ["", "wrong+key", "two\nlines"])
def test_a_missing_or_wrong_key_stops_its_source_only(fetch, monkeypatch, capsys, source, variable, key):
    monkeypatch.setenv(variable, key)
    (failure,) = fetch("1234 567A ACME", f"{source} sec").failures
    assert failure.startswith(source)
    assert variable in failure
    assert "https://" in failure
    assert not key or key not in failure + capsys.readouterr().err
    assert fetch.rows("select firm_id from raw.statements") == [("ACME",)]


def test_edinet_is_optional_and_the_others_say_what_they_need(fetch, monkeypatch, capsys):
    monkeypatch.delenv("EDINET_API_KEY")
    monkeypatch.setitem(sys.modules, "yfinance", None)
    del fetch.settings["contact"]
    sec, yahoo = fetch("1234 ACME").failures
    assert 'pip install ".[yahoo]"' in yahoo
    assert "fetch.contact" in sec
    assert "EDINET_API_KEY" in capsys.readouterr().err
    assert list(fetch.last_days()) == ["1234"]


def test_an_unknown_ticker_is_reported_and_not_remembered(fetch):
    failures = fetch("NOPE ACME 9876 1234").failures
    assert [failure.split(":")[0] for failure in failures] == [
        "9876 from jquants",
        "NOPE from sec",
        "NOPE from yahoo",
    ]
    assert list(fetch.last_days()) == ["1234", "ACME"]
    assert fetch().failures == []


def test_a_failing_server_is_tried_five_times_and_the_next_run_resumes(fetch, mirror):
    mirror.faults = {"code=1234&pagination_key": [500, "cut", "<html>", 429, 503]}
    (failure,) = fetch("1234 567A", "jquants").failures
    assert failure == "1234 from jquants: its server failed (503)"
    assert fetch.waits == [0.5, 1, 2, 1]
    assert list(fetch.last_days()) == ["567A"]
    assert fetch().failures == []
    assert fetch.rows("select count(*) from raw.prices group by firm_id") == [(len(mirror.days()),)] * 2


def test_an_interrupted_fetch_leaves_no_half_file_and_resumes(fetch, mirror, monkeypatch):
    def interrupt(self, name, content, save=Downloads.save):
        if "567A" in name:
            (self.folder / ".partial").write_bytes(content[:50])
            raise KeyboardInterrupt
        save(self, name, content)

    with monkeypatch.context() as patch:
        patch.setattr(Downloads, "save", interrupt)
        with pytest.raises(KeyboardInterrupt):
            fetch("1234 567A", "edinet")
    mirror.requests.clear()
    assert fetch().failures == []
    assert [path for path, *_ in mirror.requests] == [
        *["/api/v2/documents.json"] * 2,
        "/api/v2/documents/S567A",
    ]
    assert fetch.rows("select firm_id from raw.statements") == [("1234",), ("567A",)]


def test_a_file_that_cannot_be_read_holds_back_no_other(fetch, mirror):
    mirror.faults = {"CIK0000000042": [{"cik": 42, "facts": {"us-gaap": {"Assets": 1}}}]}
    (failure,) = fetch("ACME B-B", "sec").failures
    assert failure.startswith("downloads/sec/CIK0000000042.json: it is not laid out")
    assert fetch.rows("select firm_id from raw.statements") == [("B-B",)]


def test_a_key_is_not_sent_on_to_another_host(fetch, mirror):
    mirror.faults = {"bars": [302]}
    assert "another host" in fetch("1234", "jquants").failures[0]


def test_requests_keep_to_the_plans_rate(fetch, mirror):
    fetch.settings["jquants_per_minute"] = 2
    fetch("1234", "jquants")
    assert len(fetch.waits) == len(mirror.requests) - 2
    assert min(fetch.waits) > 30


def test_a_dropped_firm_is_no_longer_asked_for(fetch, mirror):
    fetch("1234 567A", "jquants")
    run.stop_following(fetch.workspace, ["12340"])
    mirror.requests.clear()
    fetch()
    assert {query["code"] for query in mirror.asked("v2")} == {"567A"}
    with pytest.raises(UsageError, match="cannot serve"):
        fetch("ACME", "edinet")
