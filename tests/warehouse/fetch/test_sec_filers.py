"""Whose statements a US ticker gets, and in what unit its shares are counted."""

from datetime import timedelta

import pytest

from edp_warehouse.fetch import run
from edp_warehouse.settings.loading import load_settings
from tests.ingest.filings import companyfacts
from tests.warehouse.fetch.mirror import FILED, PERIOD_END, close

LIABILITIES = "select firm_id, period_end, total_liabilities from raw.statements"
SHARES = "select shares_outstanding from raw.statements"
DOUBTS = "select code from raw.findings where severity <> 'info'"
NEXT_END = PERIOD_END + timedelta(80)


def facts(cik, end=PERIOD_END, form="10-Q", **figures):
    filed = str(FILED + timedelta(1))
    rows = [(name, str(end), filed, value) for name, value in ({"Liabilities": 7e6} | figures).items()]
    return companyfacts(*rows, cik=cik, forms={filed: form})


def test_a_ticker_follows_its_new_filer_and_keeps_the_old_as_history(fetch, mirror):
    fetch("ACME", "sec")
    mirror.tickers["ACME"], mirror.sec_facts[7] = 7, facts(7, NEXT_END)
    mirror.faults = {"companyfacts": [404]}
    assert "CIK0000000007" in fetch().failures[0]
    assert fetch().failures == []
    assert fetch.rows(LIABILITIES) == [("ACME", PERIOD_END, 2e6), ("ACME", NEXT_END, 7e6)]


def test_a_ticker_that_passes_to_another_firm_loses_the_first_ones_statements(fetch, mirror):
    fetch("ACME", "sec")
    mirror.tickers, mirror.sec_facts[7] = {"ACME": 7, "ELSE": 42}, facts(7, PERIOD_END - timedelta(30))
    assert fetch().failures == []
    assert fetch.held() == fetch.afresh("ACME", "sec")


@pytest.mark.parametrize("is_dropped", [True, False])
def test_a_renamed_firm_takes_its_statements_along(fetch, mirror, is_dropped):
    fetch("ACME", "sec")
    mirror.tickers = {"ACMEQ": 42}
    assert "`edp fetch --drop ACME` and `edp fetch ACMEQ`" in fetch().failures[0]
    if is_dropped:
        run.stop_following(fetch.workspace, ["ACME"])
    assert fetch("ACMEQ", "sec").failures == []
    assert len(fetch().failures) == (not is_dropped)
    assert fetch.held() == fetch.afresh("ACMEQ", "sec")


def test_a_delisted_firm_that_goes_on_filing_is_followed(fetch, mirror):
    fetch("ACME", "sec")
    mirror.tickers = {"ACME-PA": 42}
    mirror.sec_filings.append((NEXT_END, FILED + timedelta(1)))
    assert fetch().failures == []
    assert len(fetch.rows(LIABILITIES)) == 2


def test_a_second_class_is_refused_once(fetch, mirror):
    mirror.tickers["B-B"] = 42
    (failure,) = fetch("B-B ACME", "sec yahoo").failures
    assert failure.startswith("ACME from sec: it is another class of the shares of B-B")
    assert fetch().failures == []
    assert list(fetch.last_days()) == ["B-B"]


def test_an_answer_with_hardly_any_facts_erases_none(fetch, mirror):
    fetch("ACME", "sec")
    mirror.faults = {"submissions": [404], "companyfacts": [{"cik": 42, "facts": {}}]}
    assert "lacks most of the facts" in fetch().failures[0]
    assert fetch.rows(LIABILITIES) == [("ACME", PERIOD_END, 2e6)]


def test_a_count_is_used_only_if_it_is_of_the_listed_share(fetch, mirror):
    # Each counts 8,000 shares, at about 100. Its form, its book equity, the listed shares by its float and by Yahoo.
    firms = {
        "PLAIN": ("10-Q", 1e5, 7000, None, None),
        "YOUNG": ("10-Q", 1e6, None, None, None),
        "FOUNDER": ("10-Q", 1e6, 1000, 8100, None),
        "ORDINARY": ("20-F", 1e6, None, 8100, None),
        "DEAR": ("10-Q", 1e5, None, None, "doubtful"),
        "DEARER": ("10-Q", -6.5e6, None, None, "unknown"),  # worth more than all its assets
        "HELD": ("10-Q", 1e6, 3200, None, "doubtful"),
        "EIGHT": ("10-Q", 1e6, 1000, None, "unknown"),
        "TWO": ("10-Q", 1e6, None, 4000, "unknown"),
        "CLASS": ("10-Q", 1e6, 12e6, None, "unknown"),
        "ABROAD": ("20-F", 1e6, None, None, "unknown"),
    }
    day, last_day = mirror.days(str(PERIOD_END))[0], mirror.days()[-1]
    mirror.splits, mirror.closes = {last_day: 4.0}, {last_day: close(last_day) / 4}
    mirror.quoted = mirror.tickers = {firm: cik for cik, firm in enumerate(firms, 1)}
    for firm, (form, book, by_float, by_yahoo, _) in firms.items():
        figures = {"Assets": 7e6 + book, "CommonStockSharesOutstanding": 8000}
        figures |= {"EntityPublicFloat": by_float * close(day)} if by_float else {}
        mirror.sec_facts[mirror.tickers[firm]] = facts(mirror.tickers[firm], day, form, **figures)
        mirror.market_caps[firm] = by_yahoo and by_yahoo * close(last_day)
    unknown = [firm for firm, (*_, doubt) in firms.items() if doubt == "unknown"]

    assert [failure.split()[0] for failure in fetch(" ".join(firms), "sec yahoo").failures] == unknown
    counts = dict(fetch.rows("select firm_id, shares_outstanding from raw.statements"))
    assert counts == {firm: None if firm in unknown else 8000 for firm in firms}
    doubts = dict(fetch.rows("select firm_id, code[12:] from raw.findings where kind = 'share_unit'"))
    assert doubts == {firm: doubt for firm, (*_, doubt) in firms.items() if doubt}
    mirror.market_caps = {}  # what Yahoo once confirmed stays confirmed
    assert [failure.split()[0] for failure in fetch().failures] == unknown


def test_a_ratio_puts_the_count_in_listed_shares_for_as_long_as_it_is_set(fetch, mirror, tmp_path):
    mirror.sec_facts[42] = facts(42, form="20-F", CommonStockSharesOutstanding=8000)
    (tmp_path / "edp.toml").write_text("[fetch.share_ratios]\nelse = 2\n")
    ratios = load_settings(fetch.workspace, None, ["fetch.share_ratios.acme=5"]).fetch.share_ratios
    assert ratios == {"else": 2, "acme": 5}

    fetch.settings["share_ratios"] = ratios
    assert fetch("ACME", "sec yahoo").failures == []
    assert (fetch.rows(SHARES), fetch.rows(DOUBTS)) == ([(1600,)], [])
    del fetch.settings["share_ratios"]
    assert len(fetch().failures) == 1
    assert fetch.rows(SHARES) == [(None,)]
