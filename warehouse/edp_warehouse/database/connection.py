"""A read-only connection to the published warehouse."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

import duckdb

import edp_udfs
from edp_ingest.store.engine import thread_limit
from edp_warehouse.database.file_state import FileState, attach_read_only, log_of, offline_connection
from edp_warehouse.errors import EdpError
from edp_warehouse.workspace import Workspace


def open_warehouse(workspace: str | os.PathLike[str] | None = None) -> duckdb.DuckDBPyConnection:
    # Opening the path itself would reuse this process's instance of a file that has since been replaced.
    connection = offline_connection()
    attach_warehouse(connection, Workspace.locate(workspace))
    register_functions(connection)
    return connection


def register_functions(connection: duckdb.DuckDBPyConnection) -> None:
    edp_udfs.register(connection)
    if threads := thread_limit():
        edp_udfs.set_threads(threads)


def attach_warehouse(connection: duckdb.DuckDBPyConnection, workspace: Workspace) -> None:
    """Make the published build the connection's database, with the marts on its search path."""
    state = attach_read_only(connection, workspace.warehouse, "warehouse")
    if state is FileState.STRAY_LOG:
        state = _attach_past_stray_log(connection, workspace)
    if state is not FileState.READABLE:
        raise EdpError(why_not_readable(workspace, state))
    has_marts = "from duckdb_schemas() where database_name = 'warehouse' and schema_name = 'marts'"
    connection.execute("use warehouse")
    if connection.execute(has_marts).fetchall():
        # Marts first: an analyst's old copy in `main` must not stand in for the mart of the same name.
        connection.execute("set search_path = 'warehouse.marts,warehouse.main'")


def why_not_readable(workspace: Workspace, state: FileState) -> str:
    path = workspace.warehouse
    return {
        FileState.ABSENT: f"There is no warehouse in {workspace.root}. Build one with `edp build PATH`.",
        FileState.HELD_BY_WRITER: f"A program has {path} open for writing. Have it open the file read-only.",
        FileState.STRAY_LOG: f"{log_of(path)} belongs to another file. `edp publish` moves it aside.",
        FileState.UNREADABLE: f"{path} is damaged, or you may not read it. `edp publish` writes it anew.",
    }[state]


def _attach_past_stray_log(connection: duckdb.DuckDBPyConnection, workspace: Workspace) -> FileState:
    """A program that still writes to a replaced file leaves its log here; a second name has none."""
    with (
        suppress(OSError),
        tempfile.TemporaryDirectory(dir=workspace.private, ignore_cleanup_errors=True) as folder,
    ):
        second_name = Path(folder, workspace.warehouse.name)
        os.link(workspace.warehouse, second_name)
        return attach_read_only(connection, second_name, "warehouse")
    return FileState.STRAY_LOG
