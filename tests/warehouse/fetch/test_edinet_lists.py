"""EDINET's lists change after the day: reports are withdrawn or withheld, and a list may come late."""

import json
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.warehouse.fetch.mirror import FILED, NOT_FOUND, PERIOD_END, report_zip

TODAY = datetime.now(ZoneInfo("Asia/Tokyo")).date()
YESTERDAY, LATER_END, LATER_FILED = TODAY - timedelta(1), PERIOD_END + timedelta(60), FILED + timedelta(5)
LATER = {"secCode": "12340", "docID": "SLATER", "docTypeCode": "160", "csvFlag": "1"}
PERIODS = "select period_end from raw.statements"


@pytest.fixture(autouse=True)
def _later_report(mirror):
    mirror.edinet_documents["SLATER"] = report_zip("1234", LATER_END, LATER_FILED)


def test_a_list_that_could_not_be_had_is_asked_for_again(fetch, mirror):
    for answer in (404, NOT_FOUND, {}):
        mirror.faults = {f"date={FILED}": [answer] * 5}
        assert "list of filings" in fetch("1234", "edinet").failures[0]
    mirror.faults = {}
    assert fetch().failures == []
    assert fetch.rows(PERIODS) == [(PERIOD_END,)]


def test_days_that_an_earlier_release_took_for_empty_are_searched_again(fetch):
    memory = {"firms": {"1234": ["edinet"]}, "edinet": {str(FILED): []}}
    (fetch.workspace.root / "downloads").mkdir()
    (fetch.workspace.root / "downloads/.memory.json").write_text(json.dumps(memory))
    assert fetch().failures == []
    assert fetch.rows(PERIODS) == [(PERIOD_END,)]


def test_yesterdays_list_is_not_final_before_todays_exists(fetch, mirror):
    mirror.edinet_lists = {TODAY: None}
    assert fetch("1234", "edinet").failures == []
    mirror.edinet_lists = {YESTERDAY: [LATER]}
    fetch()
    assert fetch.rows(PERIODS) == [(PERIOD_END,), (LATER_END,)]


@pytest.mark.parametrize(("withdrawn", "left"), [("SLATER", [(PERIOD_END,)]), ("S1234", [])])
def test_a_withdrawn_report_is_taken_out_with_its_amendments(fetch, mirror, withdrawn, left):
    mirror.edinet_lists = {LATER_FILED: [LATER | {"docTypeCode": "130", "parentDocID": "S1234"}]}
    fetch("1234", "edinet")
    assert len(fetch.rows(PERIODS)) == 2
    mirror.edinet_lists[TODAY] = [{"docID": "SNOTICE", "parentDocID": withdrawn, "withdrawalStatus": "1"}]
    assert fetch().failures == []
    assert fetch.rows(PERIODS) == left
    assert fetch.held() == fetch.afresh("1234", "edinet")


def test_a_report_that_is_not_disclosed_holds_back_no_other_and_may_return(fetch, mirror, capsys):
    fetch("1234", "edinet")
    notice = LATER | {"docID": "S1234", "disclosureStatus": "1"}
    mirror.edinet_lists, mirror.edinet_documents["S1234"] = {TODAY: [notice, LATER]}, b"%PDF-1.7 withheld"
    assert fetch().failures == []
    assert "S1234 of 1234 is left out: edinet does not disclose it" in capsys.readouterr().err
    assert fetch.rows(PERIODS) == [(LATER_END,)]
    del mirror.edinet_documents["S1234"]
    fetch()
    assert fetch.rows(PERIODS) == [(PERIOD_END,), (LATER_END,)]


def test_a_report_that_could_not_be_had_is_asked_for_again(fetch, mirror):
    mirror.edinet_lists = {LATER_FILED: [LATER]}
    for answer, failures in ((404, 1), ("<html>", 1), (NOT_FOUND, 0)):
        mirror.faults = {"documents/S1234": [answer] * 5}
        assert len(fetch("1234", "edinet").failures) == failures
        assert fetch.rows(PERIODS) == [(LATER_END,)]
    mirror.faults = {}
    fetch()
    assert fetch.rows(PERIODS) == [(PERIOD_END,), (LATER_END,)]
