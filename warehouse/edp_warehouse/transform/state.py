"""What the store remembers between builds, and the opening of its two database files."""

import hashlib
from pathlib import Path

import duckdb

import edp_udfs
from edp_ingest.store.opening import check_format, scalar
from edp_warehouse.database.file_state import (
    STORAGE_VERSION,
    FileState,
    attach_read_only,
    log_of,
    offline_connection,
)
from edp_warehouse.database.records import Record, records
from edp_warehouse.database.routines import PRIVATE_SCHEMA
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.errors import EdpError
from edp_warehouse.history.store import complete_history
from edp_warehouse.project import PER_FIRM_MARTS, has_team_models, packaged_models, project_digest
from edp_warehouse.settings.schema import Settings
from edp_warehouse.transform.sql_settings import set_settings_statement
from edp_warehouse.version import __version__
from edp_warehouse.workspace import Workspace

# Runs are numbered. A change stays pending until a run has carried it through every incremental model,
# so a run that fails or is killed loses none. The hooks in macros/build_state.sql keep this row, and give
# the built marts the same seal.
_STATE_TABLE = """
    create table store.state.build as
    select ? as code_digest, 0 as run_number, -1 as settled_run_number, 'incomplete' as status,
        null::varchar as fingerprint, null::varchar as seal
"""
_RUNS_PER_COMPACTION = 10


def attach_databases(connection: duckdb.DuckDBPyConnection, workspace: Workspace) -> None:
    """Attach the store and the built marts, dropping whatever other code or another run derived."""
    if not workspace.store.exists():
        raise EdpError(f"Nothing is loaded in {workspace.root}. Load the inputs with `edp ingest PATH`.")
    connection.execute(f"attach {literal(workspace.store)} as store")
    check_format(connection, "store")
    complete_history(connection, workspace)
    options = "" if workspace.built_marts.exists() else f"(storage_version {literal(STORAGE_VERSION)})"
    connection.execute(f"attach {literal(workspace.built_marts)} as warehouse {options}")
    if not usable_state(connection):
        _start_afresh(connection)
    elif not set(PER_FIRM_MARTS) <= _tables(connection, "warehouse", "marts"):
        connection.execute("update store.state.build set settled_run_number = -1, status = 'incomplete'")


def limit_compaction(connection: duckdb.DuckDBPyConnection) -> None:
    """Let only every tenth run merge thin row groups, since all models wait meanwhile."""
    if _state(connection)["run_number"] % _RUNS_PER_COMPACTION < _RUNS_PER_COMPACTION - 1:
        connection.execute("set max_vacuum_tasks = 0")


def _start_afresh(connection: duckdb.DuckDBPyConnection) -> None:
    # The state goes first and comes back last, so that a kill in between leads here again.
    for schema in ("state", "intermediate", "staging"):
        connection.execute(f"drop schema if exists store.{schema} cascade")
    # A team's snapshots and incremental models may hold rows that nothing can make again.
    ours = _tables(connection, "warehouse", "marts") & packaged_models()
    drops = "".join(f"drop table {identifier('warehouse', 'marts', mart)};" for mart in ours)
    drops += f"drop schema if exists warehouse.{PRIVATE_SCHEMA} cascade;"
    connection.execute(
        f"begin; {drops} drop macro if exists warehouse.main._edp_seal; commit; checkpoint warehouse"
    )
    connection.execute("create schema store.state")
    connection.execute(_STATE_TABLE, [code_digest()])


def discard_derived(workspace: Workspace) -> None:
    """Make the next build start from the loaded inputs alone."""
    with offline_connection() as connection:
        connection.execute(f"attach {literal(workspace.store)} as store")
        connection.execute("drop schema if exists store.state cascade")
        state = attach_read_only(connection, workspace.built_marts, "warehouse")
        has_snapshots = bool(
            connection.sql("from duckdb_columns() where column_name = 'dbt_scd_id'").fetchall()
        )
    is_damaged = state in (FileState.UNREADABLE, FileState.STRAY_LOG)
    # Only a new file gives the space of replaced rows back.
    if is_damaged or not (has_snapshots or has_team_models(workspace)):
        workspace.built_marts.unlink(missing_ok=True)
        log_of(workspace.built_marts).unlink(missing_ok=True)


def require_complete_build(workspace: Workspace) -> None:
    """Refuse marts that are half built, that failed a test or that the store does not vouch for."""
    state, is_pair = {}, False
    if workspace.store.exists() and workspace.built_marts.exists():
        with offline_connection() as connection:
            connection.execute(f"attach {literal(workspace.store)} as store (read_only)")
            connection.execute(f"attach {literal(workspace.built_marts)} as warehouse (read_only)")
            check_format(connection, "store")
            state = _state(connection)
            is_pair = state.get("seal") == _seal(connection)
    if not state:
        raise EdpError(f"There is no build to publish in {workspace.root}. Run `edp build` first.")
    if state["status"] != "complete":
        raise EdpError(
            "The last dbt run did not build and test every model with success, so its marts are not "
            "published. Run `edp build`, or `dbt build` with no selection."
        )
    if not is_pair:
        raise EdpError(
            f"{workspace.store} and {workspace.built_marts.name} come from different runs, as after one of them "
            "is put back from a backup, so nothing was published. Run `edp build`."
        )


def usable_state(connection: duckdb.DuckDBPyConnection) -> Record:
    """The row of `state.build`. Empty unless this code left it, in the run that left the attached marts."""
    state = _state(connection)
    return (
        state if (state.get("code_digest"), state.get("seal")) == (code_digest(), _seal(connection)) else {}
    )


def has_studies(store: duckdb.DuckDBPyConnection) -> bool:
    """Whether the built marts hold the studies of one whole run. The hooks in macros/kept_studies.sql note it."""
    return "studies" in _tables(store, "store", "state")


def _state(connection: duckdb.DuckDBPyConnection) -> Record:
    has_state = "build" in _tables(connection, "store", "state")
    return records(connection, "from store.state.build")[0] if has_state else {}


def _seal(connection: duckdb.DuckDBPyConnection) -> str | None:
    try:
        return str(scalar(connection, "select warehouse.main._edp_seal()"))
    except (duckdb.CatalogException, duckdb.BinderException):
        return None


def _tables(connection: duckdb.DuckDBPyConnection, database: str, schema: str) -> set[str]:
    query = "select table_name from duckdb_tables() where database_name = ? and schema_name = ?"
    return {name for (name,) in connection.execute(query, [database, schema]).fetchall()}


def fingerprint(connection: duckdb.DuckDBPyConnection, settings: Settings) -> str:
    """Of all that the results depend on: the code, the settings and every row loaded in the attached store."""
    digest = hashlib.sha256(f"{code_digest()} {set_settings_statement(settings)}".encode())
    for table in sorted(_tables(connection, "store", "loaded")):
        rows = scalar(
            connection, f"select sum(hash(*columns(*))) from {identifier('store', 'loaded', table)}"
        )
        digest.update(f"{table} {rows}".encode())
    return digest.hexdigest()


def code_digest() -> str:
    """Everything but inputs and settings that a stored result depends on, DuckDB's hash function included."""
    digest = hashlib.sha256(f"{__version__} {duckdb.__version__} {project_digest()}".encode())
    for path in sorted(Path(edp_udfs.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
