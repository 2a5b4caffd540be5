import json
import shutil
import subprocess
from pathlib import Path

import duckdb
import pyarrow.parquet
import pytest

from edp_warehouse.database import disk
from edp_warehouse.database.sql_text import literal
from edp_warehouse.errors import EdpError
from edp_warehouse.publish import parquet_folder, releases
from edp_warehouse.publish.marts import open_build
from edp_warehouse.publish.parquet_folder import publish_folder
from tests.support.comparison import assert_same_rows, attach_pair
from tests.support.docs import documented
from tests.support.product import edp, value
from tests.warehouse.publish.builds import (
    BUILDS_SEEN,
    build_in,
    change_build,
    disk_of,
    polling,
    publish_killed_at,
    read,
    rebuild,
    whole_builds,
    write,
)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def publish(workspace, folder, monkeypatch):
    monkeypatch.setattr(parquet_folder, "_NOTICE_SECONDS", 0)
    monkeypatch.setattr(parquet_folder, "_SWITCHING_SECONDS", 0)

    def run(number=None, to=folder):
        if number:
            rebuild(workspace, number)
        with open_build(workspace) as build:
            publish_folder(build, to)

    return run


@pytest.fixture(params=["links", "no links"])
def file_system(request, monkeypatch):
    def refuse(*_, **__):
        raise OSError(95, "Operation not supported")

    if request.param == "no links":
        monkeypatch.setattr("os.symlink", refuse)
        monkeypatch.setattr("os.link", refuse)
    return request.param


def build_in_current(folder):
    return value(duckdb, f"select max(build) from {literal(folder / 'current/marts/firms.parquet')}")


def bytes_in(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def release_numbers(folder):
    return sorted(int(path.name[:6]) for path in (folder / "releases").iterdir())


def test_the_demo_arrives_whole_with_its_types_and_comments(thinned_demo, folder):
    edp(*documented("publishing", "--to /srv/credit", {"/srv/credit": folder}), "-w", thinned_demo.root)
    columns = (
        "select table_name, column_name, data_type, comment from duckdb_columns() where schema_name = 'marts'"
    )
    built = read(thinned_demo.built_marts, columns)
    assert sorted(read(folder / "views.duckdb", columns)) == sorted(built)
    with attach_pair(thinned_demo.built_marts, folder / "views.duckdb") as pair:
        for table in {row[0] for row in built}:
            checksum = "select [count(*), bit_xor(hash(t))] from {}.marts.{} as t"
            assert value(pair, checksum.format("a", table)) == value(pair, checksum.format("b", table)), table
        assert_same_rows(pair, "firms")


def test_a_reader_that_connects_for_each_query_never_sees_a_mix(folder, publish, monkeypatch):
    publish()
    monkeypatch.setattr(parquet_folder, "_NOTICE_SECONDS", 1.0)
    with polling(lambda: read(folder / "views.duckdb", BUILDS_SEEN)[0]) as seen:
        publish(2)
        publish(3)
    assert seen == whole_builds(1, 2, 3)


def test_an_open_connection_follows_and_never_sees_half_a_table(folder, publish, file_system):
    publish()
    one_table = "select min(build), max(build), max(build), count(*) / 1000 from marts.firm_edp"
    with duckdb.connect(folder / "views.duckdb", read_only=True) as reader:
        with polling(lambda: reader.execute(one_table).fetchall()[0]) as seen:
            publish(2)
            publish(3)
        assert whole_builds(1, 3) <= seen <= whole_builds(1, 2, 3)
        assert set(reader.execute(BUILDS_SEEN).fetchall()) == whole_builds(3)
    assert build_in_current(folder) == 3
    assert (folder / "current").is_symlink() == (file_system == "links")


def test_a_prepared_statement_moves_on_when_its_release_is_pruned(folder, publish, monkeypatch):
    publish()
    monkeypatch.setattr(releases, "_GRACE_SECONDS", -1)
    with duckdb.connect(folder / "views.duckdb", read_only=True) as reader:
        reader.execute(f"prepare seen as {BUILDS_SEEN}; execute seen").fetchall()
        publish(2)
        publish(3)
        assert release_numbers(folder) == [2, 3]
        assert set(reader.execute("execute seen").fetchall()) == whole_builds(3)


def test_a_running_query_keeps_its_release_while_an_older_one_is_pruned(folder, publish, monkeypatch):
    publish(1)
    publish(300)
    monkeypatch.setattr(releases, "_GRACE_SECONDS", -1)
    with duckdb.connect(folder / "views.duckdb", read_only=True) as reader:
        reader.execute("set threads = 1")
        both = "select build from marts.firm_edp union all select build from marts.firms"
        batches = reader.sql(both).to_arrow_reader(1000)
        next(batches)
        publish(2)
        assert set(batches.read_all()["build"].to_pylist()) == {300}


def test_an_open_connection_keeps_its_columns_and_hears_of_a_retired_table(workspace, folder, publish):
    publish()
    with duckdb.connect(folder / "views.duckdb", read_only=True) as reader:
        change_build(
            workspace,
            """drop table marts.firm_edp; alter table marts.firms alter build type double;
            alter table marts.firms add column filename varchar; update marts.firms set build = 2""",
        )
        publish()
        assert reader.execute("select distinct * exclude (firm_id) from marts.firms").fetchall() == [(2,)]
        with pytest.raises(duckdb.Error, match=r"no table marts\.firm_edp\. Reopen"):
            reader.execute("from marts.firm_edp").fetchall()


def test_views_that_windows_will_not_replace_still_show_the_new_build(folder, publish, monkeypatch, capsys):
    publish()
    rename = Path.replace

    def refuse(source, target):
        if target.name == "views.duckdb":
            raise PermissionError
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(disk, "_RETRY_PAUSES", ())
    publish(2)
    assert build_in(folder / "views.duckdb") == build_in_current(folder) == 2
    assert "is in use" in capsys.readouterr().err


def test_a_copy_that_follows_links_ends_and_can_be_published_to(tmp_path, folder, publish):
    publish(1)
    publish(2)
    copy = tmp_path / "backup"
    subprocess.run(["cp", "-rL", folder, copy], check=True, timeout=20)
    assert bytes_in(copy / "releases") == bytes_in(folder / "releases")
    assert bytes_in(copy / ".edp-releases") < 500
    assert {path.name for path in copy.iterdir()} == {".edp-releases", "current", "releases", "views.duckdb"}
    (copy / "current/marts/mine.csv").write_text("mine")
    with pytest.raises(EdpError, match=r"mine\.csv was not written by"):
        publish(3, to=copy)
    (copy / "current/marts/mine.csv").unlink()
    publish(3, to=copy)
    assert build_in(copy / "views.duckdb") == build_in_current(copy) == 3


def test_a_folder_of_version_0_1_is_converted(folder, publish):
    publish(1)
    [first] = (folder / "releases").iterdir()
    private, half_written = folder / ".edp-releases", first.with_name("000002-20250101T000000Z")
    (private / "live.csv").unlink()
    (folder / "current").unlink()
    for release in (first, half_written):
        (private / release.name / "live").mkdir(parents=True)
        (private / release.name / "files.json").write_text(json.dumps(["marts/firms.parquet"]))
        for name, target in {"live/0": ".", "clock": "live", "tables": release}.items():
            (private / release.name / name).symlink_to(target)
    (private / "live").symlink_to(first.name)
    (folder / "current").symlink_to(".edp-releases/live/tables")
    shutil.copytree(first, half_written, ignore=shutil.ignore_patterns("firm_edp*"))
    (half_written / "marts/firms.parquet").write_bytes(b"PAR1")
    publish(2)
    assert [path for path in folder.rglob("*") if path.is_symlink()] == [folder / "current"]
    assert build_in(folder / "views.duckdb") == build_in_current(folder) == 2
    assert (release_numbers(folder), len(list(first.rglob("*.parquet")))) == ([1, 2], 2)


def test_pruning_spares_recent_releases_and_other_peoples_files(folder, publish, monkeypatch):
    for number in (1, 2, 3):
        publish(number)
    assert release_numbers(folder) == [1, 2, 3]
    first = min((folder / "releases").iterdir())
    theirs = [first / "marts" / "mine.parquet", folder / "releases" / "000000-20200101T000000Z", folder / "x"]
    for path in theirs:
        path.write_text("mine")
    monkeypatch.setattr(releases, "_GRACE_SECONDS", -1)
    publish(4)
    assert release_numbers(folder) == [0, 1, 3, 4]
    assert list(first.rglob("*.parquet")) == theirs[:1]
    assert [path.read_text() for path in theirs] == ["mine"] * 3


@pytest.mark.parametrize("name", ["current", "views.duckdb"])
def test_someone_elses_file_under_one_of_our_names_is_left_alone(folder, publish, name):
    folder.mkdir()
    (folder / name).write_text("mine")
    with pytest.raises(EdpError, match="was not written by"):
        publish()
    assert [path.read_text() for path in folder.iterdir()] == ["mine"]


@pytest.mark.parametrize("name", ['it\'s "日本" %s {x} $y;\n#', "a[1]*?", "model=x"])
def test_any_folder_name_works(tmp_path, publish, name):
    publish(1, to=tmp_path / "a1xx")  # which a pattern would match
    publish(2, to=tmp_path / name)
    assert build_in(tmp_path / name / "views.duckdb") == 2
    assert read(tmp_path / name / "views.duckdb", "select distinct model from marts.firm_edp") == [
        ("merton",)
    ]


def test_a_backslash_which_duckdb_cannot_open_is_refused(folder, publish):
    with pytest.raises(EdpError, match="backslash"):
        publish(to=folder / "a\\b")
    assert not folder.exists()


def test_new_columns_and_team_models_arrive_and_an_analysts_view_stays(workspace, folder, publish):
    publish()
    write(folder / "views.duckdb", "create view mine as select count(*) from marts.firms")
    change_build(
        workspace,
        """alter table marts.firms add column name varchar default 'n'; create schema team;
        create view team."../odd*" as select 0.5 as p, sum(9007199254740993) as total""",
    )
    publish()
    query = 'select distinct name, odd.*, mine.* from marts.firms, team."../odd*" as odd, mine'
    assert read(folder / "views.duckdb", query) == [("n", 0.5, 9007199254740993, 11)]
    assert pyarrow.parquet.read_table(folder / "current/marts/firms.parquet").column_names[-1] == "name"


def test_a_view_that_needs_dbt_is_refused(workspace, publish):
    change_build(
        workspace, "attach ':memory:' as store; create table store.t (x int); create view v as from store.t"
    )
    with pytest.raises(EdpError, match=r"main\.v does not work on its own"):
        publish()


def test_a_kill_or_a_full_disk_leaves_whole_builds_and_no_litter(workspace, folder, publish):
    publish()
    rebuild(workspace, 200)
    edp("publish", "-w", workspace.root, "--to", folder, status=1, preexec_fn=disk_of(50_000))
    assert (build_in(folder / "views.duckdb"), release_numbers(folder)) == (1, [1])
    for step, in_views, in_current in (
        ("database.disk.sync", 1, 1),
        ("publish.parquet_folder.swap_in", 1, 1),
        ("publish.releases.Releases.make_current", 200, 1),
        ("publish.releases.Releases.point_to", 200, 200),
    ):
        publish_killed_at(workspace, step, "--to", folder)
        assert (build_in(folder / "views.duckdb"), build_in_current(folder)) == (in_views, in_current), step
    publish(3)
    assert build_in(folder / "views.duckdb") == build_in_current(folder) == 3
    assert list((folder / ".edp-releases").rglob("*.parquet")) == []
