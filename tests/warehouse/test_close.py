"""`edp close`. test_incremental.py follows closes through builds that fail, are killed, forget and start afresh."""

import shutil

import pytest

import edp_warehouse
from edp_warehouse.workspace import Workspace
from tests.support.comparison import attach_pair
from tests.support.docs import documented
from tests.support.inputs import cut_inputs
from tests.support.product import ONE_THREAD, edp, rows, value
from tests.warehouse.publish.builds import publish_killed_at

SEPTEMBER = "2024-09-30"


def test_a_day_closed_after_later_inputs_were_loaded_equals_its_own_build(demo, tmp_path):
    edp("ingest", cut_inputs(demo / "inputs", tmp_path / "inputs", SEPTEMBER), "-w", tmp_path)
    edp("dbt", "-w", tmp_path, ONE_THREAD, "run", "--select", "+expected_loss")

    with attach_pair(demo / "warehouse.duckdb", Workspace(tmp_path).built_marts) as pair:
        own = rows(pair, "from b.marts.expected_loss order by exposure_id")
        query = "select * exclude (close_date, closed_at) from a.marts.closed_losses where close_date = ?"
        closed = rows(pair, f"{query} order by exposure_id", [SEPTEMBER])

    assert len(own) > 100
    assert closed == own


def test_a_replaced_close_stays_on_record_through_a_kill_and_a_restore(demo_copy, marts, tmp_path):
    workspace = Workspace(demo_copy)
    backup = shutil.copy(workspace.store, tmp_path)
    first = rows(marts, "from marts.closed_loss_versions order by all")

    command, *options = *documented("loan-book", "--replace"), "--set=loans.ccf=1", ONE_THREAD
    publish_killed_at(workspace, "close.run.publish_warehouse", *options, by=command)
    shutil.copy(backup, workspace.store)
    edp("build", "-w", demo_copy)

    with edp_warehouse.connect(demo_copy) as now:
        _, december, again = rows(now, "from close_versions order by closed_at")
        kept = rows(now, "from closed_loss_versions where closed_at < ? order by all", [again["closed_at"]])
        closed = value(now, "select sum(stage_loss) from closed_losses where close_date = ?", [SEPTEMBER])
        change = value(now, "select sum(amount) from provision_changes")

    assert kept == first
    assert closed == pytest.approx(again["stage_loss"])
    assert closed > value(marts, "select stage_loss from close_versions where close_date = ?", [SEPTEMBER])
    assert change == pytest.approx(december["stage_loss"] - closed)


@pytest.mark.parametrize(("day", "cause"), [(SEPTEMBER, "add --replace"), ("2019-01-31", "no book to close")])
def test_a_close_that_is_refused_changes_nothing(demo_copy, day, cause):
    before = (demo_copy / "warehouse.duckdb").read_bytes()

    assert cause in edp("close", day, "-w", demo_copy, status=1).stderr
    assert (demo_copy / "warehouse.duckdb").read_bytes() == before


def test_the_demo_shows_unlisted_borrowers_arrears_and_two_closes(marts):
    seen = """
        select count_if(basis = 'accounts'), count_if(stage_reason = 'past_due' and stage = 2),
            count_if(stage_reason = 'past_due' and stage = 3), count_if(stage_reason = 'other_loan')
        from expected_loss
    """
    latest = "select * exclude (close_date, closed_at) from closed_losses where close_date = '2024-12-31'"

    assert all(marts.sql(seen).fetchall()[0])
    assert value(marts, "select count(distinct close_date) from closed_losses") == 2
    assert rows(marts, f"{latest} order by all") == rows(marts, "from expected_loss order by all")
