"""What is kept of each build, and the alerts of the next. test_incremental.py follows it through real builds."""

import shutil

import duckdb
import pytest

import edp_warehouse
from edp_warehouse.explain.firm import explain_firm
from edp_warehouse.history.changes import changes_summary
from edp_warehouse.history.published import published_and_restated
from edp_warehouse.publish.duckdb_file import publish_warehouse
from edp_warehouse.workspace import Workspace
from tests.support.docs import documented
from tests.support.models import compiled_sql, open_layers
from tests.support.product import edp, rows, value
from tests.warehouse.publish.builds import publish_killed_at

FIGURES = (
    "market_cap equity_vol recent_vol equity_drift drawdown total_liabilities total_assets cash net_income"
)


def stored(workspace):
    with duckdb.connect(workspace.store, read_only=True) as store:
        tables = ("build_history", "pd_history", "alerts", "last_daily_pd")
        return [store.sql(f"from history.{table} order by all").to_arrow_table() for table in tables]


def test_each_build_adds_its_latest_figures_to_the_history(marts):
    columns = "firm_id, date, pd_1y, pd_grade, implied_rating, final_pd_1y, pd_source"

    assert rows(marts, f"select {columns} from marts.pd_history where build_id = 2 order by 1") == rows(
        marts, f"select {columns} from marts.firm_latest order by 1"
    )
    assert rows(
        marts, "select built_at, settings, reference_model from marts.build_history where build_id = 2"
    ) == rows(marts, "select built_at, settings, reference_model from marts.build_info")


def test_a_first_build_has_no_news(borrowers):
    with edp_warehouse.connect(borrowers) as marts:
        assert (changes_summary(marts), rows(marts, "from alerts")) == ("", [])


def test_a_publish_killed_after_its_rename_is_finished_by_the_next_build_and_not_repeated(demo_copy):
    workspace = Workspace(demo_copy)
    whole = stored(workspace)
    with duckdb.connect(workspace.store) as store:
        for table in ("build_history", "pd_history", "alerts"):
            store.execute(f"delete from history.{table} where build_id = 2")
        store.execute("delete from history.last_daily_pd")
    for path in (workspace.warehouse, *(workspace.private / note for note in ("recorded", "summarised"))):
        path.unlink()
    publish_killed_at(workspace, "publish.duckdb_file.record_build")

    assert "Riskiest firms" in edp("build", "-w", demo_copy).stdout
    assert stored(workspace) == whole


def test_neither_a_copy_nor_a_stale_source_makes_a_new_build(demo, tmp_path):
    copy = shutil.copytree(demo, tmp_path / "copy", copy_function=shutil.copy)
    freshness = edp("-w", copy, *documented("nightly", "source freshness"), "--no-use-colors", status=1)
    assert "ERROR STALE freshness of raw.prices" in freshness.stdout

    assert "Nothing has changed" in edp("build", "-w", copy).stdout
    publish_warehouse(Workspace(copy))
    assert stored(Workspace(copy)) == stored(Workspace(demo))


@pytest.fixture(scope="module")
def second_build(demo):
    """The demo built again, after a first build that is said to have published other things of some firms."""
    with open_layers(demo) as layers:
        listed, quiet = (
            value(
                layers,
                f"select list(firm_id order by pd_1y desc) from warehouse.marts.firm_latest where {where}",
            )
            for where in (
                "watchlist_rank is not null and basis = 'hazard' and pd_source = 'model'",
                "watchlist_rank is null and basis = 'hazard' and pd_source = 'model' and pd_1y between 0.001 and 0.03",
            )
        )
        failed = value(
            layers,
            "select list(firm_id order by in_default_since desc) from warehouse.marts.firms where is_in_default",
        )
        firms = dict(zip(("corrected", "remodelled", "recovered", "cured", "regained"), quiet, strict=False))
        firms |= {"rose": listed[1], "crept": listed[2]}
        firms |= {"moved": listed[0], "failed": failed[0], "failed_long_ago": failed[-1]}
        past = ", ".join(f"{name} = past.{name}" for name in FIGURES.split())
        layers.execute(f"""
            attach ':memory:' as next; create schema next.marts; create schema next.history;
            create table next.history.alerts as from store.history.alerts limit 0;
            create table next.history.build_history as
                select * replace (
                    1 as build_id,
                    (select in_default_since - 1 from warehouse.marts.firms where firm_id = '{failed[0]}') as as_of_date
                )
                from store.history.build_history where build_id = 2;
            create table next.history.last_daily_pd as
                select * replace (if(firm_id = '{firms["corrected"]}' and date >= '2024-12-23', 0.9, pd_1y) as pd_1y)
                from store.history.last_daily_pd;
            create table next.history.pd_history as
                select * replace (1 as build_id) from store.history.pd_history where build_id = 2;
            insert into next.history.pd_history
                select * replace ('GONE' as firm_id) from next.history.pd_history where firm_id = '{quiet[0]}';
            update next.history.pd_history set {past}, date = past.date, pd_1y = past.pd_1y, pd_grade = past.pd_grade,
                watchlist_rank = null
            from (
                select days.*, pd_1y, pd_grade
                from store.intermediate.int_pd_days as days join warehouse.marts.firm_pd using (firm_id, date)
                where firm_id = '{firms["moved"]}' and date >= '2024-01-01' order by pd_1y nulls last limit 1
            ) as past where pd_history.firm_id = past.firm_id;
        """)
        for name, change in {
            "corrected": "market_cap = market_cap / 100, equity_vol = 3, recent_vol = 3, drawdown = -2, "
            "pd_1y = 0.15, pd_grade = 10",
            "remodelled": "pd_1y = 0.0001, pd_grade = 1",
            "recovered": "pd_1y = 0.15, pd_grade = 10, watchlist_rank = 1",
            "cured": "pd_1y = 1, pd_grade = 12, is_in_default = true",
            "regained": "is_current = false",
            "rose": "pd_1y = pd_1y / 1.21",
            "crept": "pd_1y = pd_1y / 1.02",
            "failed": "pd_1y = 0.3, pd_grade = 11, is_in_default = false, is_current = true",
            "failed_long_ago": "pd_1y = 0.3, pd_grade = 11, is_in_default = false, is_current = true",
        }.items():
            layers.execute(f"update next.history.pd_history set {change} where firm_id = ?", [firms[name]])
        for model in ("build_history", "pd_history", "int_firm_changes", "alerts"):
            query = compiled_sql(demo, model).replace('"store"."history"', "next.history")
            query = query.replace('"warehouse"."marts"."pd_history"', "next.marts.pd_history")
            query = query.replace('"store"."intermediate"."int_firm_changes"', "next.marts.int_firm_changes")
            layers.execute(f"create table next.marts.{model} as {query}")
        for mart in ("firms", "firm_pd"):
            layers.execute(f"create view next.marts.{mart} as from warehouse.marts.{mart}")
        layers.execute("use next")
        yield layers, firms


def test_each_change_is_an_alert_with_its_cause(second_build):
    marts, firms = second_build
    names = {firm: name for name, firm in firms.items()}

    found = marts.sql("select firm_id, kind, cause from marts.alerts where build_id = 2").fetchall()

    assert sorted((names.get(firm, firm), kind, cause) for firm, kind, cause in found) == [
        ("GONE", "lost_result", "corrected_input"),
        ("corrected", "upgraded", "corrected_input"),
        ("cured", "cured", "corrected_input"),
        ("failed", "defaulted", "firm"),
        ("failed_long_ago", "defaulted", "corrected_input"),
        ("moved", "downgraded", "firm"),
        ("moved", "joined_watchlist", "firm"),
        ("recovered", "left_watchlist", "model"),
        ("recovered", "upgraded", "model"),
        ("regained", "regained_result", "firm"),
        ("remodelled", "downgraded", "model"),
        ("rose", "pd_rose", "model"),
    ]
    assert value(marts, "select count(*) - count(message) from marts.alerts") == 0


def test_bad_news_comes_first_and_by_the_money_at_stake(marts):
    alerts = rows(marts, "from alerts order by priority")
    stakes = [
        (
            alert["is_worse"],
            alert["is_material"],
            abs(alert["pd_1y"] - alert["previous_pd_1y"]) * (alert["exposure"] or 0),
        )
        for alert in alerts
    ]

    assert stakes == sorted(stakes, reverse=True)
    assert len({stake[:2] for stake in stakes}) == 4
    assert all(alert["is_worse"] == (alert["pd_1y"] > alert["previous_pd_1y"]) for alert in alerts)


def test_an_alert_names_its_main_driver(marts):
    """The demo's builds are three months apart."""
    query = """
        select alerts.driver, arg_max(drivers.driver, change * sign(alerts.pd_1y - previous_pd_1y)), message
        from alerts join pd_drivers as drivers using (firm_id)
        where months = 3 and date_before = '2024-09-30' and cause = 'firm' and is_material and alerts.pd_1y < 1
        group by all
    """
    found = marts.sql(query).fetchall()

    assert len({named for named, _, _ in found}) > 1
    assert all(named == largest and named.replace("_", " ") in message for named, largest, message in found)
    assert value(marts, "select list(distinct (kind, driver)) from alerts where firm_id = 'SYN0001'") == [
        ("downgraded", "override")
    ]


def test_the_summary_counts_the_restated_rows_and_opens_with_the_worst_news(second_build):
    heading, _, _, first, *_ = changes_summary(second_build[0]).splitlines()

    assert heading.endswith("12 alerts, and 6 past values of pd_1y restated in 1 firm.")
    assert value(second_build[0], "select message from marts.alerts where priority = 1") in first


def test_alerts_that_no_summary_has_shown_come_in_the_next(second_build):
    marts, _ = second_build
    first = str(value(marts, "select built_at from marts.build_history where build_id = 1"))
    marts.begin()
    try:
        marts.execute("""
            update marts.build_history set built_at = built_at + interval 1 day where build_id = 2;
            insert into marts.build_history select * replace (3 as build_id) from marts.build_history where build_id = 2
        """)
        assert "Since build 1 " in changes_summary(marts, last_told=first)
        assert "In default since" in changes_summary(marts, last_told=first)
        assert ": 0 alerts" in changes_summary(marts)
    finally:
        marts.rollback()


def test_what_was_published_is_shown_beside_the_restated_figure(second_build):
    marts, firms = second_build
    firm, day = firms["corrected"], value(marts, "select max(date) from marts.pd_history")
    today = value(marts, "select pd_1y from marts.firm_pd where firm_id = ? and date = ?", [firm, day])

    lines = published_and_restated(marts, firm, day).splitlines()

    assert lines[3].startswith("build 1, ")
    assert "15.00%" in lines[3]
    assert lines[-1].startswith("restated today")
    assert f"{today:.2%}" in lines[-1]
    assert "No build has published" in published_and_restated(marts, firm, day.replace(year=2023))


def test_explain_gives_the_override_and_what_was_published(marts):
    text = explain_firm(marts, "SYN0001", None)

    assert "which losses use, is an analyst's 2.50%" in text
    assert "Lost its largest customer" in text
    assert "Published for 2024-12-30" in text
