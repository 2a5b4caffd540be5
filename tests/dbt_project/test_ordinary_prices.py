"""One walk in many forms, built up to the middle of its faults, and then to its end with one mistyped date."""

import math
import shutil

import duckdb
import numpy as np
import pytest

import edp_warehouse
from edp_warehouse.database.routines import routine
from tests.support import odd_prices
from tests.support.comparison import assert_same_rows, attach_pair
from tests.support.inputs import cut_inputs
from tests.support.models import compiled_sql, open_layers
from tests.support.odd_prices import DAYS, EVENT, SHARES
from tests.support.product import ONE_THREAD, edp, rows, value

CUT, LAST = str(DAYS[601].date()), str(DAYS[-1].date())
WALK = odd_prices.walk(0)
SETTINGS = "--set=rates.flat_pct=2", "--set=currency=USD", ONE_THREAD


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    root = tmp_path_factory.mktemp("ordinary")
    inputs = odd_prices.write_inputs(root / "inputs")
    edp("build", cut_inputs(inputs, root / "cut", CUT), "-w", root / "w", *SETTINGS)
    shutil.copy(root / "w" / "warehouse.duckdb", root / "w" / "cut.duckdb")
    (inputs / "prices_typo.csv").write_text("firm_id,date,close\ndaily,2032-08-31,100\n")
    edp("build", inputs, "-w", root / "w", *SETTINGS)
    return root / "w"


@pytest.fixture(scope="module")
def built(workspace):
    return edp_warehouse.connect(workspace)


def row(built, firm, day=LAST):
    query = """
        from marts.firm_panel join marts.firm_edp using (firm_id, date)
        where (firm_id, date, model) = (?, ?::date, 'merton')
    """
    [found] = rows(built, query, [firm, str(day)])
    return found


def kinds(built, firm):
    return {found["kind"] for found in rows(built, "from marts.data_issues where firm_id = ?", [firm])}


@pytest.mark.parametrize(
    ("firm", "findings"),
    [
        ("weekly", {"sparse_prices"}),
        ("monthly", {"sparse_prices"}),
        ("omitted", {"thin_trading"}),
        ("blank", {"thin_trading", "missing_price"}),
        ("repeated", {"thin_trading"}),
        ("calendar", set()),
        ("tick", {"bad_tick"}),
    ],
)
def test_each_spacing_gives_the_volatility_within_sampling_error_and_says_what_it_is(built, firm, findings):
    found = row(built, firm)

    assert found["status"] == "ok"
    assert found["equity_vol"] == pytest.approx(odd_prices.VOL, rel=3 / math.sqrt(2 * found["n_returns"]))
    assert kinds(built, firm) == findings


@pytest.mark.parametrize(
    ("firm", "findings", "right_on"),
    [
        ("adjusted", {"closes_taken_as_adjusted"}, DAYS[[100, 599, 600, 620, -1]]),
        ("misdated", {"misdated_split"}, DAYS[[100, 598, 600, -1]]),
        ("duplicate", {"duplicate_split"}, DAYS[[100, 601, 604, -1]]),
        ("restated", {"restated_share_count"}, DAYS[[599, 600, 620, -1]]),
        ("vendors_count", {"restated_share_count"}, DAYS[[599, 600, -1]]),
        ("proved_at_once", {"inferred_split"}, DAYS[[599, 600, -1]]),
        ("proved_later", {"inferred_split"}, DAYS[[599, -1]]),
        ("caps_only", {"returns_from_market_cap"}, DAYS[[100, -1]]),
    ],
)
def test_splits_and_market_caps_come_out_as_in_the_plain_series(built, firm, findings, right_on):
    for day in right_on:
        found = row(built, firm, day.date())
        assert found["market_cap"] == pytest.approx(SHARES * WALK[day])
        assert found["equity_vol"] == pytest.approx(np.log(WALK[:day]).diff()[-250:].std() * math.sqrt(250))
    assert kinds(built, firm) == findings


def test_a_price_in_another_currency_is_converted_at_the_last_rate_or_gives_no_result(built):
    for day, krona in ((DAYS[599], 12.5), (EVENT, 15)):
        found = row(built, "in_euros", day.date())
        assert found["market_cap"] == pytest.approx(SHARES * WALK[day] * krona)
        assert found["equity_vol"] == row(built, "daily", day.date())["equity_vol"]
    assert kinds(built, "in_euros") == {"mixed_currencies", "stale_fx_rate"}
    for firm, day in (("in_euros", DAYS[49].date()), ("no_rate", LAST), ("in_any_dollars", LAST)):
        assert row(built, firm, day)["status"] == "missing_input"
        assert "mixed_currencies" in kinds(built, firm)


def test_a_spin_off_changes_the_price_and_not_the_shares(built):
    found = row(built, "spin_off")

    assert found["shares_outstanding"] == SHARES
    assert found["equity_vol"] == pytest.approx(row(built, "daily")["equity_vol"])


@pytest.mark.parametrize(("firm", "kind"), [("crash", "price_jump"), ("suspected", "possible_split")])
def test_a_jump_that_nothing_explains_stays_in_and_is_flagged(built, firm, kind):
    assert row(built, firm)["equity_vol"] > 1
    assert kinds(built, firm) == {kind}


def test_a_suspected_split_is_written_to_a_file_that_loads_only_when_named(workspace, tmp_path):
    suspected = shutil.copy(workspace / "suspected_splits.csv", tmp_path)
    (tmp_path / "firms.csv").write_text("firm_id\nsuspected\n")

    assert duckdb.read_csv(suspected).fetchall() == [("suspected", EVENT.date(), 5)]
    assert "splits" not in edp("ingest", tmp_path, "-w", tmp_path / ".w").stdout
    assert "splits: 1 added" in edp("ingest", suspected, "-w", tmp_path / ".w").stdout


def test_a_reused_ticker_is_a_new_firm(built):
    series = "select list((equity_vol, status) order by date) from marts.firm_panel join marts.firm_edp "
    series += "using (firm_id, date) where firm_id = ? and date >= '2022-12-01' and model = 'iterative'"
    reused, new = (value(built, series, [firm]) for firm in ("reused", "new"))

    assert [status for _, status in reused] == [status for _, status in new]
    assert [status for _, status in reused].count("short_history") == 60
    assert reused[-1][0] == pytest.approx(new[-1][0])
    assert kinds(built, "reused") == {"history_restart"}


def test_a_years_income_holds_across_quarters(built):
    incomes = [
        row(built, "daily", day)["net_income"] for day in ("2021-02-08", "2023-02-08", "2023-02-09", LAST)
    ]

    assert incomes == [None, 2021e3, 2022e3, 2022e3]


def test_a_share_count_goes_stale(built):
    assert [row(built, "old_count", day)["status"] for day in ("2022-06-30", "2022-07-01")] == [
        "ok",
        "stale_input",
    ]
    assert kinds(built, "old_count") == {"stale_share_count"}


def test_a_flat_rate_stands_in_for_the_curve(built):
    assert (row(built, "daily")["risk_free_rate"], row(built, "daily")["curve_date"]) == (0.02, None)


def test_the_textbook_row_needs_no_history(built):
    """Hull's example: equity of 3 at a volatility of 80%, debt of 10 and a rate of 5% give a distance of 1.1408."""
    [latest] = rows(built, "from marts.firm_latest where firm_id = 'textbook'")

    assert latest["distance_to_default"] == pytest.approx(1.1408, abs=5e-5)
    assert 0 < latest["pd_1y"] < latest["edp_1y"]


def test_a_fault_in_the_data_is_among_the_cautions(built):
    cautions = dict(built.sql("select firm_id, cautions from marts.firm_latest").fetchall())

    assert cautions["suspected"] == f"Check data_issues: possible_split on {EVENT.date()}"
    assert cautions["old_count"].startswith("No result since 2022-06-30")
    assert cautions["calendar"] is None


def test_dividends_are_read_from_the_adjusted_close_and_improve_the_rating(built):
    # They are worth less than a notch, so one day's ratings may tie. Firms as small as these all end at B+.
    days = f"select * replace (0.01 as per_usd) from {routine(built, 'pd_days')} where year(date) in (2022, 2023)"
    notches = f"select firm_id, avg(implied_notch) from {routine(built, 'score', days)} group by firm_id"
    payer, unknown, non_payer = map(dict(built.sql(notches).fetchall()).get, ("payer", "daily", "non_payer"))

    assert row(built, "payer")["dividends"] == pytest.approx(4 * SHARES, rel=0.01)
    assert (row(built, "daily")["dividends"], row(built, "non_payer")["dividends"]) == (None, 0)
    assert payer < unknown < non_payer


def test_a_mistyped_date_is_a_finding_and_moves_nothing(built):
    assert str(value(built, "select as_of_date from marts.build_info")) == LAST
    assert value(built, "select bool_and(is_current and last_date = ?) from marts.firms", [LAST])
    assert "stray_date" in kinds(built, "daily")
    assert (
        str(value(built, "select date from marts.firm_latest where firm_id = 'daily' and pd_1y > 0")) == LAST
    )


def test_no_row_uses_later_knowledge(workspace):
    # A firm is scored by its accounts until it has a price.
    is_listed = "firm_id in (select firm_id from a.marts.firm_panel)"
    with attach_pair(workspace / "cut.duckdb", workspace / "warehouse.duckdb") as pair:
        for table in ("firm_panel", "firm_edp", "firm_pd"):
            assert_same_rows(pair, table, f"date <= '{CUT}' and {is_listed}", tolerance=1e-11)


def test_the_last_price_is_carried_forward_if_asked(workspace):
    with open_layers(workspace, "prices.carry_forward=true") as layers:
        closes = f"select list(close order by date) from ({compiled_sql(workspace, 'int_prices')}) where firm_id = ?"

        assert value(layers, closes, ["blank"]) == value(layers, closes, ["repeated"])


def test_explain_shows_what_was_set_aside(workspace):
    assert "bad_tick (prices.csv, line " in edp("explain", "tick", "-w", workspace).stdout


def test_a_build_that_loses_most_firms_is_published_only_by_force(workspace, tmp_path):
    copy = shutil.copytree(workspace, tmp_path / "w")
    before = (copy / "warehouse.duckdb").read_bytes()
    with duckdb.connect(copy / ".edp" / "built.duckdb") as marts:
        marts.execute("update marts.firms set is_current = firm_id < 'e'")

    assert "of the 28 firms that were current" in edp("publish", "-w", copy, status=1).stderr
    assert (copy / "warehouse.duckdb").read_bytes() == before
    edp("publish", "-w", copy, "--force")
    assert (copy / "warehouse.duckdb").read_bytes() != before


def test_a_build_with_nothing_new_says_so_and_touches_nothing(workspace):
    before = (workspace / "warehouse.duckdb").stat().st_mtime_ns
    done = edp("build", workspace.parent / "inputs", "-w", workspace, *SETTINGS)

    assert "Nothing has changed" in done.stdout
    assert (workspace / "warehouse.duckdb").stat().st_mtime_ns == before
