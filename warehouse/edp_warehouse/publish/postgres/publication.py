"""Publish every mart to PostgreSQL in one transaction."""

import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

import psycopg
from psycopg.conninfo import make_conninfo

from edp_warehouse.database.sql_text import identifier
from edp_warehouse.errors import EdpError
from edp_warehouse.history.kept_tables import kept_tables
from edp_warehouse.publish.marts import Build, Mart
from edp_warehouse.publish.postgres import catalog
from edp_warehouse.publish.postgres.catalog import TableName
from edp_warehouse.publish.postgres.rows import download_rows
from edp_warehouse.publish.postgres.tables import TablePlan
from edp_warehouse.publish.target import PostgresTarget
from edp_warehouse.terminal import console

Keys = Mapping[TableName, tuple[str, ...]]

_PUBLISHER_LOCK = int.from_bytes(b"edp-pub")
_LOCK_WAIT_SECONDS = 30
_MAX_NAME_BYTES = 63
_ROWS_WORTH_A_LINE = 500_000


def publish_postgres(build: Build, keys: Keys, target: PostgresTarget, reader_role: str | None) -> str:
    """Return a line that says what was published."""
    parameters = {"fallback_application_name": "edp publish", **target.parameters, "client_encoding": "utf8"}
    try:
        with psycopg.connect(make_conninfo("", **parameters)) as server:
            n_rows = _replace_tables(build, keys, server)
            if reader_role:
                _grant_reading(server, build.marts, reader_role)
            place = f"database {server.info.dbname} on {server.info.host}"
    except psycopg.Error as error:
        raise EdpError(f"Publishing to PostgreSQL failed. {target.redact(_explain(error))}") from None
    return f"Published {len(build.marts)} tables, {n_rows:,} rows, to {place}."


def _replace_tables(build: Build, keys: Keys, server: psycopg.Connection) -> int:
    # Whatever the server's default, each statement must see what the previous publisher committed.
    server.isolation_level = psycopg.IsolationLevel.READ_COMMITTED
    if server.execute("select pg_try_advisory_xact_lock(%s)", [_PUBLISHER_LOCK]).fetchall() != [(True,)]:
        raise EdpError("Another publish to this database is running. Try again when it has finished.")
    ours = catalog.read_our_tables(server)
    names = [(mart.schema, mart.name) for mart in build.marts]
    plans = [_plan(server, mart, keys, ours) for mart in build.marts]
    _admit(build, server, ours)
    retired = [identifier(*name) for name in ours if name not in names]
    _lock_exclusively(server, retired + [plan.table for plan in plans if plan.needs_exclusive_lock])
    server.execute(f"set local lock_timeout = '{_LOCK_WAIT_SECONDS}s'")
    for table in retired:
        console.progress(f"  Dropping {table}, which is no longer built")
        server.execute(f"drop table {table}")
    total = 0
    for plan in plans:
        n_rows = plan.carry_out(build, server)
        total += n_rows
        if n_rows >= _ROWS_WORTH_A_LINE:
            console.progress(f"  {plan.mart}: {n_rows:,} rows")
    catalog.register_tables(server, names)
    return total


def _admit(build: Build, server: psycopg.Connection, ours: Mapping[TableName, catalog.ServerTable]) -> None:
    with tempfile.TemporaryDirectory(prefix="edp-history-") as scratch:
        held = {
            table.name: download_rows(server, name, list(ours[name].column_types), Path(scratch, table.name))
            for table in kept_tables()
            if (name := ("marts", table.name)) in ours
        }
        build.admit_to(held, f"the database {server.info.dbname}")


def _plan(
    server: psycopg.Connection, mart: Mart, keys: Keys, ours: Mapping[TableName, catalog.ServerTable]
) -> TablePlan:
    name = mart.schema, mart.name
    for part in (*name, *(column.name for column in mart.columns)):
        if len(part.encode()) > _MAX_NAME_BYTES:
            raise EdpError(f"In {mart}, the name {part} is longer than PostgreSQL's {_MAX_NAME_BYTES} bytes.")
    if name not in ours and catalog.exists(server, name):
        raise EdpError(
            f"{mart} exists in the database, and `edp publish` did not create it. Rename it, or publish to "
            "another database. Nothing was published."
        )
    # DuckDB ignores the case of names and PostgreSQL does not.
    spelled = {column.name.lower(): column.name for column in mart.columns}
    key = keys.get((mart.schema.lower(), mart.name.lower()), ())
    return TablePlan(mart, tuple(spelled.get(part.lower(), part) for part in key), ours.get(name))


def _lock_exclusively(server: psycopg.Connection, tables: list[str]) -> None:
    """Take all the locks or none, in short tries: readers queue behind a waiting one, and may deadlock."""
    if not tables:
        return
    server.execute("set local lock_timeout = '200ms'")
    deadline = time.monotonic() + _LOCK_WAIT_SECONDS
    while True:
        try:
            with server.transaction():
                server.execute(f"lock table {', '.join(tables)} in access exclusive mode")
        except psycopg.errors.LockNotAvailable:
            if time.monotonic() > deadline:
                raise EdpError(
                    f"This build reshapes or drops {', '.join(tables)}, which takes a moment when no "
                    "transaction is using them. End those transactions and try again. Nothing was published."
                ) from None
            time.sleep(0.2)
        else:
            return


def _grant_reading(server: psycopg.Connection, marts: list[Mart], role: str) -> None:
    if not server.execute("select 1 from pg_roles where rolname = %s", [role]).fetchall():
        server.execute(f"create role {identifier(role)} nologin")
    schemas = ", ".join(sorted({identifier(mart.schema) for mart in marts}))
    tables = ", ".join(identifier(mart.schema, mart.name) for mart in marts)
    server.execute(f"grant usage on schema {schemas} to {identifier(role)}")
    server.execute(f"grant select on {tables} to {identifier(role)}")


def _explain(error: psycopg.Error) -> str:
    if isinstance(error, psycopg.errors.DependentObjectsStillExist | psycopg.errors.FeatureNotSupported):
        # The server's hint is to cascade, which would drop people's views.
        cause = ". ".join(filter(None, (error.diag.message_primary, error.diag.message_detail)))
        return f"{cause}. Change or drop that object, then publish again."
    return str(error).strip()
