"""No publish drops history, whichever files were put back from a backup."""

import datetime as dt
import shutil
from dataclasses import replace

import duckdb
import pytest

from edp_warehouse.cli import cli
from edp_warehouse.errors import EdpError
from edp_warehouse.history import kept_tables as registry
from edp_warehouse.history import merging
from edp_warehouse.history.kept_tables import KeptTable, kept_tables
from edp_warehouse.history.store import open_history
from tests.warehouse.publish.builds import OtherProgram, change_build, read, small_workspace

HISTORY = """
    select build_id, extract(day from builds.built_at)::integer, pd_history.pd_1y, message
    from marts.build_history as builds join marts.pd_history using (build_id) join marts.alerts using (build_id)
    order by build_id
"""
MESSAGE = 'He said "no",\nthen 否'


def build(workspace, day):
    """Leave the kept marts as dbt would on that day of January."""
    with open_history(workspace) as store:
        kept = {
            table.name: store.sql(f"from {table.stored}").to_arrow_table() for table in registry.kept_tables()
        }
    number = max(kept["build_history"]["build_id"].to_pylist(), default=0) + 1
    with duckdb.connect(workspace.built_marts) as built:
        for name, rows in kept.items():
            built.register("rows", rows)
            built.execute(f"create or replace table marts.{name} as from rows")
        built.execute(f"""
            insert into marts.build_history (build_id, built_at) values ({number}, '2025-01-{day} 02:00:00.5');
            insert into marts.pd_history (build_id, firm_id, pd_1y) values ({number}, '0050', {day} / 30);
            insert into marts.alerts (build_id, firm_id, kind, message) values ({number}, '0050', '', '{MESSAGE}')
        """)


def builds(*ids_and_days):
    return [(number, day, day / 30, MESSAGE) for number, day in ids_and_days]


def publish(workspace, *options):
    cli(["publish", "-w", str(workspace.root), *options], standalone_mode=False)


def put_back(backup, folder):
    shutil.rmtree(folder)
    shutil.copytree(backup, folder)


@pytest.fixture(params=["folder", "postgres"])
def elsewhere(request, tmp_path, monkeypatch):
    """The option that names a target outside the workspace, and a function that queries it."""
    if request.param == "folder":
        monkeypatch.setattr("edp_warehouse.publish.parquet_folder._NOTICE_SECONDS", 0)
        folder = tmp_path / "out [1]"
        return f"--to={folder}", lambda query: read(folder / "views.duckdb", query)
    server, database = map(request.getfixturevalue, ("server", "database"))

    def ask(query):
        with server.connect(database) as client:
            return client.execute(query).fetchall()

    return f"--to={server.url(database)}", ask


@pytest.fixture
def restored(workspace, tmp_path):
    """Builds 1 and 2 are in warehouse.duckdb, and `.edp` is as it was after the first."""
    build(workspace, 1)
    publish(workspace)
    backup = shutil.copytree(workspace.private, tmp_path / "backup")
    build(workspace, 2)
    publish(workspace)
    put_back(backup, workspace.private)
    return workspace


def test_an_older_private_folder_is_not_published_and_its_next_build_goes_on(restored, tmp_path):
    for options in ([], [f"--to={tmp_path / 'out'}"]):
        with pytest.raises(EdpError, match="Run `edp build`"):
            publish(restored, *options)
    assert read(restored.warehouse, HISTORY) == builds((1, 1), (2, 2))

    build(restored, 3)
    publish(restored)
    assert read(restored.warehouse, HISTORY) == builds((1, 1), (2, 2), (3, 3))


def test_the_history_is_read_even_from_a_file_that_a_writer_holds(restored):
    with OtherProgram(restored.warehouse, read_only=False):
        build(restored, 3)
        publish(restored)
    assert read(restored.warehouse, HISTORY) == builds((1, 1), (2, 2), (3, 3))


def test_the_built_marts_give_back_what_was_published_and_nothing_else(workspace, tmp_path):
    backup = shutil.copy(workspace.store, tmp_path)
    for day, is_published in ((1, True), (2, True), (3, False), (4, True)):
        build(workspace, day)
        if is_published:
            publish(workspace)
        history = read(workspace.built_marts, HISTORY)
        shutil.copy(backup, workspace.store)
        workspace.warehouse.unlink(missing_ok=True)
    assert history == builds((1, 1), (2, 2), (3, 4))


def test_a_build_that_took_a_published_id_gets_a_new_one(workspace, elsewhere, tmp_path, capsys):
    to, ask = elsewhere
    build(workspace, 1)
    publish(workspace)
    backup = shutil.copytree(workspace.root, tmp_path / "backup")
    for day in (2, 3):
        build(workspace, day)
        publish(workspace, to)
    put_back(backup, workspace.root)
    build(workspace, 4)
    publish(workspace)

    with pytest.raises(EdpError, match="Run `edp build`"):
        publish(workspace, to)
    assert "Build 2 of this workspace is now build 4" in capsys.readouterr().err
    assert ask(HISTORY) == builds((1, 1), (2, 2), (3, 3))

    build(workspace, 5)
    publish(workspace)
    publish(workspace, to)
    assert ask(HISTORY) == read(workspace.warehouse, HISTORY) == builds(*((day, day) for day in range(1, 6)))
    assert ask("select distinct kind, cause from marts.alerts") == [("", None)]


def test_another_workspaces_history_is_taken_only_when_asked(
    workspace, elsewhere, demo, small_store, tmp_path
):
    to, ask = elsewhere
    build(workspace, 1)
    publish(workspace, to)
    other = small_workspace(demo, small_store, tmp_path / "other")
    build(other, 2)

    with pytest.raises(EdpError, match="history of another workspace"):
        publish(other, to)
    assert read(other.store, "from history.build_history") == []
    with pytest.raises(EdpError, match="Run `edp build`"):
        publish(other, to, "--take-history")
    build(other, 3)
    publish(other, to)
    assert ask(HISTORY) == builds((1, 1), (2, 3))


def test_a_new_table_and_a_new_column_are_kept_too(workspace, elsewhere, monkeypatch, tmp_path):
    to, ask = elsewhere
    build(workspace, 1)
    publish(workspace, to)
    backup = shutil.copytree(workspace.root, tmp_path / "backup")
    tables = [replace(table, column_types=table.column_types | {"note": "json"}) for table in kept_tables()]
    tables.append(KeptTable("minutes", "taken_at", {"taken_at": "timestamp", "amounts": "double[]"}))
    for module in (registry, merging, "edp_warehouse.publish.postgres.publication"):
        target = module if isinstance(module, str) else module.__name__
        monkeypatch.setattr(f"{target}.kept_tables", lambda: tables)

    with open_history(workspace) as store:
        store.execute("insert into store.history.minutes values ('2025-01-02', [1.5]), ('2025-01-02', [])")
    with pytest.raises(EdpError, match="Run `edp build`"):
        publish(workspace, to)
    build(workspace, 2)
    change_build(workspace, "update marts.alerts set note = '7' where build_id = 2")
    publish(workspace, to)
    put_back(backup, workspace.root)
    with pytest.raises(EdpError, match="Run `edp build`"):
        publish(workspace, to)
    build(workspace, 3)
    publish(workspace, to)

    assert ask("select amounts from marts.minutes order by 1") == [([],), ([1.5],)]
    assert ask("select note::text from marts.alerts order by build_id") == [(None,), ("7",), (None,)]


@pytest.mark.parametrize(
    ("ours", "theirs", "joint"),
    [
        ({2: 1, 1: 2}, {2: 1}, {2: 1, 1: 2}),  # a clock was put back
        ({1: 1, 3: 2, 4: 3}, {1: 1, 2: 2}, {1: 1, 2: 2, 3: 4, 4: 5}),
        ({1: 1, 2: 2}, {1: 1, 3: 2}, {1: 1, 2: 2, 3: 3}),
        ({1: 1, 3: 2}, {1: 1, 2: 2, 3: 3}, {1: 1, 2: 2, 3: 3}),  # the other side has settled it already
        ({1: 1, 2: 2, 3: 3}, {1: 1, 3: 2}, {1: 1, 2: 2, 3: 3}),
    ],
)
def test_ids_by_the_day_of_the_build(ours, theirs, joint):
    def timed(ids):
        return {dt.datetime(2025, 1, day): number for day, number in ids.items()}

    assert merging.joint_ids(timed(ours), timed(theirs)) == timed(joint)
