"""A small market with one fault a firm, built the way a scheduler would: ingest, plain dbt, publish."""

import datetime as dt
import json
import math
import socket
import statistics
import subprocess
import time
from contextlib import closing, suppress
from http.client import HTTPConnection

import pytest

import edp_warehouse
from tests.support.docs import documented, run_documented_script, sql_blocks
from tests.support.models import compiled_sql, open_layers
from tests.support.product import EDP, edp, rows, value
from tests.support.warm_python import warm_python

DAYS = [dt.date(2020, 1, 1) + dt.timedelta(days) for days in range(120)]
FIRMS = [
    "0050",
    "NA",
    "zero",
    "flat",
    "debtless",
    "negative",
    "thousands",
    "bare",
    "split",
    "halved",
    "idle",
    "euro",
]
HOSTILE_NAME = "O'Neil {{ 1 / 0 }}; drop table x -- 株式会社"


def close(firm, day):
    price = 100 * math.exp(0.03 * math.sin(day * 1.7))
    if firm in ("split", "halved") and day >= 80:
        return price / 2
    return {"flat": 100, "zero": 0 if day == 90 else price}.get(firm, price)


def write_inputs(folder):
    liabilities = {"debtless": 0, "negative": -5, "thousands": 100}
    files = {
        "firms": ["firm_id,name,currency,region"]
        + [f"{firm},{HOSTILE_NAME},{'EUR' if firm == 'euro' else 'JPY'},east" for firm in FIRMS],
        "prices": ["firm_id,date,close,volume,equity_vol_pct"]
        + [
            f"{firm},{date},{close(firm, day)},{int(firm != 'idle' or day < 70)},{45 if firm == 'NA' else ''}"
            for firm in FIRMS
            for day, date in enumerate(DAYS)
        ],
        "statements": ["firm_id,period_end,available_on,total_liabilities,shares_outstanding"]
        + [f"{firm},2019-09-30,,{liabilities.get(firm, 90000)},1000" for firm in FIRMS if firm != "bare"]
        + ["0050,2019-09-30,2020-04-01,180000,1000"],
        "splits": ["firm_id,date,ratio", f"split,{DAYS[80]},2"],
        "yield_curve": ["date,tenor_years,currency,yield_pct"]
        + [f"{date},1,JPY,-0.3" for date in ("2020-01-01", "2020-02-01", "2020-03-01", "2020-03-24")],
        "spreads": [
            "firm_id,date,spread_bp",
            "0050,2020-03-01,150",
            "0050,2020-03-10,-5",
            "0050,2020-03-11,150",
        ],
        "ratings": [
            "firm_id,agency,date,rating",
            "0050,Moody's,2019-01-01,Baa1 *-",
            "NA,Moody's,2019-01-01,Excellent",
            "ghost,Moody's,2019-01-01,Ba2",
            "idle,S&P,2019-01-01,BB",
            "idle,S&P,2020-04-20,SD",
        ],
        "defaults": ["firm_id,date", "0050,2001-01-01"],
    }
    folder.mkdir(parents=True)
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    root = tmp_path_factory.mktemp("dirty") / "it's {{ a }} 倉庫 [1]"
    write_inputs(root / "inputs")
    (root / "models").mkdir()
    (root / "models" / "sector_risk.sql").write_text(sql_blocks("nightly")[0])
    (root / "edp.toml").write_text("[calibration]\nagency = ['moodys', 'S&P']\ngroup_by = ['region']\n")
    run_documented_script("nightly", "dbt build --project-dir", root)
    return root


@pytest.fixture(scope="module")
def dirty(workspace):
    return edp_warehouse.connect(workspace)


def result(connection, firm, day, model="merton"):
    query = "from marts.firm_edp join marts.firm_panel using (firm_id, date) where (firm_id, date, model) = (?, ?, ?)"
    [row] = rows(
        connection, query, [firm, DAYS[day] if isinstance(day, int) else dt.date.fromisoformat(day), model]
    )
    return row


def test_plain_dbt_ran_the_unit_tests_too(workspace):
    results = json.loads((workspace / ".edp/dbt/target/run_results.json").read_text())["results"]
    unit_tests = [result for result in results if result["unique_id"].startswith("unit_test")]

    assert any("iwata_equation_7" in test["unique_id"] for test in unit_tests)
    assert {test["status"] for test in unit_tests} == {"pass"}


def test_the_teams_own_model_is_published(dirty):
    assert value(dirty, "select count(*) from team.sector_risk") == len({day.month for day in DAYS})


def test_text_stays_text(dirty):
    assert value(dirty, "select name from marts.firms where firm_id = '0050'") == HOSTILE_NAME


@pytest.mark.parametrize(
    ("firm", "day", "model", "status"),
    [
        ("0050", 59, "merton", "short_history"),
        ("0050", 60, "merton", "ok"),
        ("NA", 0, "merton", "ok"),  # its volatility is supplied
        ("0050", "2020-04-28", "merton", "ok"),
        ("0050", "2020-04-29", "merton", "stale_input"),
        ("zero", 90, "merton", "invalid_input"),
        ("zero", 91, "merton", "ok"),
        ("flat", 100, "merton", "invalid_input"),
        ("flat", 100, "duan_mle", "invalid_input"),
        ("debtless", 100, "merton", "no_debt"),
        ("negative", 100, "merton", "invalid_input"),
        ("bare", 100, "merton", "missing_input"),
        ("euro", 100, "merton", "missing_input"),
        ("0050", 100, "kmv", "missing_input"),
        ("0050", "2020-03-09", "riv", "ok"),
        ("0050", "2020-03-10", "riv", "no_solution"),
        ("0050", "2020-03-10", "spread", "no_solution"),
        ("0050", "2020-04-15", "riv", "ok"),
        ("0050", "2020-04-16", "riv", "stale_input"),
    ],
)
def test_statuses(dirty, firm, day, model, status):
    row = result(dirty, firm, day, model)

    assert row["status"] == status
    assert (row["edp"] is None) == (status not in ("ok", "no_debt"))


def test_volatility_and_drift_are_those_of_the_log_returns(dirty):
    returns = [math.log(close("0050", day) / close("0050", day - 1)) for day in range(1, 101)]
    row = result(dirty, "0050", 100)

    assert row["equity_vol"] == pytest.approx(statistics.stdev(returns) * math.sqrt(250), rel=1e-12)
    assert row["equity_drift"] == pytest.approx(statistics.mean(returns) * 250, rel=1e-9)


def test_a_recorded_split_changes_nothing(dirty):
    assert result(dirty, "split", 85)["edp"] == pytest.approx(result(dirty, "0050", 85)["edp"], rel=1e-9)


def test_a_restatement_counts_from_its_own_day(dirty):
    before, after = (result(dirty, "0050", day)["total_liabilities"] for day in ("2020-03-31", "2020-04-01"))

    assert (before, after) == (90000, 180000)


def test_a_rating_of_sd_is_a_default_and_an_old_default_is_not(dirty):
    assert dirty.sql("select firm_id, date, kind from marts.default_events").fetchall() == [
        ("idle", dt.date(2020, 4, 20), "rating")
    ]
    assert [result(dirty, "idle", day)["is_in_default"] for day in ("2020-04-19", "2020-04-20")] == [
        False,
        True,
    ]


def test_each_agency_and_extra_column_asked_for_gets_a_rho(dirty):
    fits = dirty.sql(
        "select distinct agency, segment from marts.forbearance where grouping = 'region'"
    ).fetchall()

    assert sorted(fits) == [("Moody's", "east"), ("S&P", "east")]
    assert value(dirty, "select agency from marts.build_info") == "Moody's"


def test_a_single_grade_gives_a_status_and_no_rating(dirty):
    assert value(
        dirty, "select list(distinct status) from marts.rating_thresholds where method = 'ordered_logit'"
    ) == ["no_solution"]
    assert value(dirty, "select count(*) from marts.implied_ratings where method = 'ordered_logit'") == 0


def test_each_fault_is_reported_at_its_line_and_nothing_else_is(dirty):
    found = dirty.sql(
        "select kind, firm_id, file, line from marts.data_issues where firm_id is not null"
    ).fetchall()

    def price_line(firm, day):
        return 2 + len(DAYS) * FIRMS.index(firm) + day

    assert sorted(found) == [
        ("default_before_first_price", "0050", "defaults.csv", 2),
        ("negative_liabilities", "negative", "statements.csv", 7),
        ("no_statements", "bare", "prices.csv", price_line("bare", 0)),
        ("no_trades", "idle", "prices.csv", price_line("idle", 89)),
        ("non_positive_price", "zero", "prices.csv", price_line("zero", 90)),
        ("non_positive_spread", "0050", "spreads.csv", 3),
        ("possible_split", "halved", "prices.csv", price_line("halved", 80)),
        ("scale_mismatch", "thousands", "statements.csv", 8),
        ("thin_trading", "idle", "prices.csv", price_line("idle", 119)),
        ("unknown_firm", "ghost", "ratings.csv", 4),
        ("unknown_rating", "NA", "ratings.csv", 3),
        ("zero_liabilities", "debtless", "statements.csv", 6),
    ]
    about_the_market = {row["kind"] for row in rows(dirty, "from marts.data_issues where firm_id is null")}
    assert {"mixed_currencies", "no_curve", "stale_curve"} <= about_the_market


@pytest.mark.parametrize(("scale", "is_reported"), [(1, False), (0.01, True), (100, True)])
def test_rates_a_hundred_times_off_are_reported(demo, scale, is_reported):
    check = compiled_sql(demo, "int_yield_issues").replace('"store"."staging"."stg_yield_curve"', "scaled")
    with open_layers(demo) as layers:
        layers.execute(
            f"create temp view scaled as select * replace ({scale} * yield as yield) from store.staging.stg_yield_curve"
        )

        assert bool(rows(layers, f"from ({check}) where kind = 'rate_scale' and date is null")) == is_reported


def served_page(workspace):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = "--no-browser", "--host=127.0.0.1", f"--port={port}"
    with subprocess.Popen(
        [warm_python(), *EDP[1:], "-w", workspace, *documented("nightly", "docs serve"), *options]
    ) as server:
        try:
            for _ in range(600):
                assert server.poll() is None
                with suppress(ConnectionRefusedError), closing(HTTPConnection("127.0.0.1", port)) as client:
                    client.request("GET", "/")
                    return client.getresponse().read().decode()
                time.sleep(0.2)
        finally:
            server.kill()
    return ""


def test_lineage(workspace):
    edp("-w", workspace, *documented("nightly", "docs generate"), "--no-compile")
    target = workspace / ".edp/dbt/target"
    parents = json.loads((target / "manifest.json").read_text(encoding="utf-8"))["parent_map"]
    ancestors, frontier = set(), ["exposure.edp_warehouse.bi_tools"]
    while frontier:
        unseen = set(parents[frontier.pop()]) - ancestors
        ancestors |= unseen
        frontier += unseen

    assert "source.edp_warehouse.raw.prices" in ancestors
    assert "model.edp_warehouse.firm_edp" in json.loads((target / "catalog.json").read_text())["nodes"]
    assert "<title>dbt Docs</title>" in served_page(workspace)
