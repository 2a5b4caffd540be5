"""`edp fetch` as a user runs it."""

from urllib.parse import quote_plus

from click.testing import CliRunner

import edp_warehouse
from edp_warehouse.cli import cli
from tests.support.docs import all_documented, documented
from tests.support.product import ONE_THREAD, edp
from tests.warehouse.fetch.mirror import CONTACT, EDINET_KEY, FIRST_DAY, JQUANTS_KEY, close


def test_tickers_reach_a_probability_in_two_commands_through_every_fault(tmp_path, mirror):
    (tmp_path / "edp.toml").write_text(f'[fetch]\nmirror = "{mirror.url}"\ncontact = "{CONTACT}"\n')
    mirror.faults = {
        "pagination_key": [429, "cut"],
        "documents.json": [{"StatusCode": 429, "message": "Too many"}],
        "documents/S1234": ["cut"],
        "companyfacts": [500],
        "jgbcm_all": ["cut"],
        "chart/ACME": [429],
    }
    done = edp("fetch", "1234", "567a0", "acme", "B.B", "--from", FIRST_DAY, "-w", tmp_path)
    assert not any(mirror.faults.values())
    assert f"prices: {4 * len(mirror.days())} added" in done.stdout
    built = edp(*documented("fetch", "edp build"), "-w", tmp_path, ONE_THREAD)

    with edp_warehouse.connect(tmp_path) as marts:
        latest = marts.sql(
            "select firm_id, date, pd_1y between 0 and 1 from marts.firm_latest order by all"
        ).fetchall()
        last_day = mirror.days()[-1]
        assert latest == [(firm, last_day, True) for firm in ("1234", "567A", "ACME", "B-B")]
        query = "select currency, market_cap, total_liabilities from marts.firm_panel where date = ? order by firm_id"
        expected = [(currency, 5000 * close(last_day), 2e6) for currency in ("JPY", "JPY", "USD", "USD")]
        assert marts.execute(query, [last_day]).fetchall() == expected
        # Yahoo's column of splits shows that there was none.
        assert marts.sql("from marts.data_issues where kind = 'split_adjusted_close'").fetchall() == []
        assert CONTACT not in str(marts.sql("from marts.build_info").fetchall())
    written = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    printed = (done.stdout + done.stderr + built.stdout + built.stderr).encode()
    for key in (JQUANTS_KEY, EDINET_KEY, quote_plus(EDINET_KEY)):
        assert not any(key.encode() in content for content in (*written, printed))


def test_each_fetch_of_the_manual_in_turn(fetch, mirror, tmp_path):
    (tmp_path / "edp.toml").write_text(f'[fetch]\nmirror = "{mirror.url}"\ncontact = "{CONTACT}"\n')
    ours = {"7203": "1234", "6758": "567A", "AAPL": "ACME", "F": "B-B"}
    ours["fetch.contact=you@example.com"] = f"fetch.contact={CONTACT}"
    for arguments in all_documented("fetch", "edp fetch", ours):
        done = CliRunner().invoke(cli, [*arguments, "-w", str(tmp_path)], catch_exceptions=False)
        assert done.exit_code == 0, done.output

    assert sorted(fetch.last_days()) == ["1234", "567A", "ACME", "B-B"]


def test_exit_statuses(tmp_path, mirror):
    common = ("-w", tmp_path, "--set", f"fetch.mirror={mirror.url}")
    assert "Name the firms" in edp("fetch", *common, status=2).stderr
    assert "neither" in edp("fetch", "../x", *common, status=2).stderr
    done = edp("fetch", "1234", "9876", "--source", "jquants", *common, status=1)
    assert "9876 from jquants: it has no prices under this code" in done.stderr
    assert "prices:" in done.stdout
