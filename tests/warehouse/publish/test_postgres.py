import math
from datetime import date, timedelta
from decimal import Decimal

import psycopg
import pytest
import sqlalchemy

from edp_warehouse.errors import EdpError
from edp_warehouse.publish.marts import open_build, read_keys
from edp_warehouse.publish.postgres import publication
from edp_warehouse.publish.target import parse_target
from tests.support.docs import documented
from tests.support.product import edp
from tests.warehouse.publish.builds import (
    BUILDS_SEEN,
    change_build,
    polling,
    publish_killed_at,
    read,
    rebuild,
    whole_builds,
)


@pytest.fixture
def client(server, database):
    with server.connect(database) as connection:
        yield connection


@pytest.fixture
def publish(workspace, server, database):
    def run(number=None, keys=None, role=None):
        if number:
            rebuild(workspace, number)
        with open_build(workspace) as build:
            target = parse_target(server.url(database))
            publication.publish_postgres(build, keys or read_keys(workspace), target, role)

    return run


def seen_by(connection):
    return set(connection.execute(BUILDS_SEEN, prepare=False).fetchall())


def test_psql_and_sqlalchemy_see_the_demo_with_keys_and_comments(thinned_demo, server, database, client):
    ours = {"postgresql://loader@db.example.com/credit": server.url(database)}
    arguments = documented("publishing", "--reader-role credit_readers", ours)
    assert documented("bi-tools", "edp publish --to", ours) == arguments
    edp(*arguments, "-w", thinned_demo.root)
    warehouse = thinned_demo.built_marts
    engine = sqlalchemy.create_engine(server.url(database).replace("://", "+psycopg://"))
    reflected = sqlalchemy.MetaData()
    reflected.reflect(engine, schema="marts")
    engine.dispose()
    tables = {table.name: table for table in reflected.tables.values()}
    comments = dict(
        read(warehouse, "select table_name, comment from duckdb_tables() where schema_name = 'marts'")
    )
    assert {name: table.comment for name, table in tables.items()} == comments
    columns = "select table_name, column_name, comment from duckdb_columns() where schema_name = 'marts'"
    assert {(t.name, c.name, c.comment) for t in tables.values() for c in t.columns} == set(
        read(warehouse, columns)
    )
    assert [column.name for column in tables["firm_edp"].primary_key] == ["firm_id", "date", "model"]
    assert not tables["data_issues"].primary_key
    assert comments["firm_edp"][:40] in server.psql(database, r"\dt+ marts.*")
    assert "Annual volatility of the assets" in server.psql(database, r"\d+ marts.firm_edp")
    sample = "select * from marts.firm_edp"
    assert set(client.execute(sample, binary=True).fetchall()) == set(read(warehouse, sample))


def test_awkward_values_and_names_arrive_exactly(workspace, client, publish):
    texts = ["", None, "\\.", "\\N", 'a,"b"\r\n\t', "日本 '%s", "NULL"]
    numbers = [-math.inf, None, 5e-324, 0.1 + 0.2, 1.7976931348623157e308, math.inf, 1e-310]
    change_build(
        workspace,
        r"""create schema team;
        create table team.texts as
            select unnest(['', null, '\.', '\N', e'a,"b"\r\n\t', '日本 ''%s', 'NULL']) as t;
        create table team.numbers as select unnest(
            ['-inf', null, '5e-324', '0.30000000000000004', '1.7976931348623157e308', 'inf', '1e-310']
            ::double[]) as n;
        create view team."Odd ""%s" as select 1.10::decimal(38, 2) as "grouping", date '2024-02-29' as "date",
            '{"a": [1]}'::json as "select", [{'x': 1}] as nested, '\x00\xFF'::blob as bytes, true as "%(x)s",
            sum(9007199254740993) as total, interval 2 day as span, 'a'::enum('a') as label;
        create table team.lists as select ['inf', '-inf', 'nan', '1']::double[] as numbers,
            {'NaN \"inf': [null, 'inf'::float], 'text': 'a \'} as named, null::double[] as nothing;
        comment on view team."Odd ""%s" is 'it''s 100% \ odd' """,
    )
    publish()
    publish()
    assert [text for (text,) in client.execute("table team.texts")] == texts
    assert [number for (number,) in client.execute("table team.numbers")] == numbers
    assert client.execute('table team."Odd ""%s"').fetchall() == [
        (
            Decimal("1.10"),
            date(2024, 2, 29),
            {"a": [1]},
            [{"x": 1}],
            b"\0\xff",
            True,
            2**53 + 1,
            timedelta(2),
            "a",
        )
    ]
    assert client.execute("table team.lists").fetchall() == [
        (["Infinity", "-Infinity", "NaN", 1], {'NaN \\"inf': [None, "Infinity"], "text": "a \\"}, None)
    ]
    comment = client.execute("select obj_description(%s::regclass)", ['team."Odd ""%s"']).fetchall()
    assert comment == [("it's 100% \\ odd",)]


def test_a_republish_works_under_an_open_transaction_and_a_dependent_view(server, database, client, publish):
    publish()
    client.execute("create view mine as select max(build) from marts.firms")
    with server.connect(database) as reader:
        reader.execute("begin isolation level repeatable read; table mine")
        assert seen_by(reader) == whole_builds(1)
        with polling(lambda: seen_by(client).pop()) as seen:
            publish(2)
        assert seen_by(reader) == whole_builds(1)
    assert seen == whole_builds(1, 2)
    assert client.execute("table mine").fetchall() == [(2,)]


def test_columns_keys_and_tables_follow_a_new_version(workspace, client, publish):
    change_build(workspace, "create table marts.retired (x int)")
    publish()
    client.execute("create view mine as select count(model) from marts.firm_edp")
    rebuild(workspace, 2)
    change_build(
        workspace,
        """drop table marts.retired; alter table marts.firm_edp drop column log_edp;
        alter table marts.firm_edp add column note varchar default 'n';
        alter table marts.firms add column id int; update marts.firms set id = firm_id::int, firm_id = null;
        alter table marts.firms alter column build type bigint""",
    )
    with polling(lambda: seen_by(client).pop()) as seen:
        publish(keys={("marts", "firms"): ("ID",)})
    assert seen == whole_builds(1, 2)
    assert client.execute("table marts.firm_edp limit 1").fetchall() == [
        ("0", date(2000, 1, 1), "merton", 2, "n")
    ]
    facts = """select to_regclass('marts.retired'), pg_typeof(build)::text, mine.*, pg_get_constraintdef(oid)
        from marts.firms, mine, pg_constraint where connamespace = 'marts'::regnamespace and contype = 'p'
        and id = 0"""
    assert client.execute(facts).fetchall() == [(None, "bigint", 2000, "PRIMARY KEY (id)")]


@pytest.mark.parametrize(
    ("on_server", "in_build", "message"),
    [
        (
            "create view v as select log_edp from marts.firm_edp",
            "alter table marts.firm_edp drop log_edp",
            "view v",
        ),
        ("create table marts.new (x int)", "create table marts.new (x int)", "did not create it"),
        ("create table t (firm_id text references marts.firms on delete cascade)", "", "foreign key"),
        ("select 1", "insert into marts.firms values ('0', 2)", "duplicate key"),
        ("select 1", f"create table marts.{'x' * 64} (x int)", "63 bytes"),
        (
            """create function lose() returns trigger language plpgsql as 'begin return null; end';
            create trigger lose before insert on marts.firms for each row execute function lose()""",
            "",
            "12 rows, but 0 arrived",
        ),
    ],
)
def test_a_refused_publish_changes_nothing(workspace, client, publish, on_server, in_build, message):
    publish()
    client.execute(on_server)
    rebuild(workspace, 2)
    change_build(workspace, in_build)
    with pytest.raises(EdpError, match=message):
        publish()
    assert seen_by(client) == whole_builds(1)


def test_a_reshape_gives_up_under_a_transaction_that_stays_open(workspace, client, publish, monkeypatch):
    publish()
    change_build(workspace, "alter table marts.firms add column x int")
    monkeypatch.setattr(publication, "_LOCK_WAIT_SECONDS", 0)
    client.execute("begin; table marts.firms")
    with pytest.raises(EdpError, match="End those transactions"):
        publish()


def test_other_peoples_tables_are_not_touched(workspace, client, publish):
    change_build(workspace, "create table marts.retired (x int)")
    publish()
    client.execute("create table marts.mine as select 1; drop table marts.retired")
    client.execute("create table marts.retired as select 2 as x; alter table marts.firms rename to last_year")
    change_build(workspace, "drop table marts.retired")
    publish(2)
    query = "select distinct mine.*, x, build from marts.mine, marts.retired, marts.last_year"
    assert client.execute(query).fetchall() == [(1, 2, 1)]
    assert seen_by(client) == whole_builds(2)


def test_a_kill_before_the_commit_changes_nothing(workspace, server, database, client, publish):
    publish()
    rebuild(workspace, 2)
    publish_killed_at(workspace, "publish.postgres.catalog.register_tables", "--to", server.url(database))
    assert seen_by(client) == whole_builds(1)
    client.execute("select pg_advisory_lock(%s)", [publication._PUBLISHER_LOCK])
    with pytest.raises(EdpError, match="Another publish"):
        publish()
    client.execute("select pg_advisory_unlock_all()")
    publish()
    assert seen_by(client) == whole_builds(2)


def test_the_reader_role_can_only_read(client, publish):
    publish(role='BI "readers"')
    publish(2, role='BI "readers"')
    client.execute('set role "BI ""readers"""')
    assert seen_by(client) == whole_builds(2)
    for statement in ("delete from marts.firms", "create table marts.t (x int)"):
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            client.execute(statement)


def test_a_password_is_used_and_appears_nowhere(workspace, server, database, client):
    client.execute(
        f"create role loader login password 's3cret'; grant create on database {database} to loader"
    )
    command = ("publish", "-w", workspace.root, "--to")
    runs = [
        edp(*command, server.url(database, "loader"), env={"PGPASSWORD": "s3cret"}),
        edp(*command, server.url(database, "loader:s3cret")),
        edp(*command, server.url(database, "loader:s3cret-wrong"), status=1),
    ]
    assert "password authentication failed" in runs[-1].stderr
    written = [path.read_bytes().decode("latin-1") for path in workspace.root.rglob("*") if path.is_file()]
    stored = server.psql(database, "table _edp.published_tables")
    assert "s3cret" not in "".join([*(run.stdout + run.stderr for run in runs), *written, stored])
