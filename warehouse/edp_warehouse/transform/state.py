"""What the store remembers between builds, and the opening of its two database files."""

import hashlib
from pathlib import Path

import duckdb

import edp_udfs
from edp_ingest.store.opening import check_format
from edp_warehouse.database.file_state import STORAGE_VERSION
from edp_warehouse.database.sql_text import literal
from edp_warehouse.errors import EdpError
from edp_warehouse.history.store import open_history
from edp_warehouse.project import PER_FIRM_MARTS, project_digest
from edp_warehouse.version import __version__
from edp_warehouse.workspace import Workspace

# Runs are numbered. A change stays pending until a run has carried it through every incremental model,
# so a run that fails or is killed loses none. The hooks in macros/build_state.sql keep this row.
_STATE_TABLE = """
    create table store.state.build as
    select ? as code_digest, 0 as run_number, -1 as settled_run_number, 'incomplete' as status
"""


def attach_databases(connection: duckdb.DuckDBPyConnection, workspace: Workspace) -> None:
    """Attach the store and the built marts, dropping whatever other code derived."""
    if not workspace.store.exists():
        raise EdpError(f"Nothing is loaded in {workspace.root}. Load the inputs with `edp ingest PATH`.")
    connection.execute(f"attach {literal(workspace.store)} as store")
    check_format(connection, "store")
    open_history(connection, workspace)
    options = "" if workspace.built_marts.exists() else f"(storage_version {literal(STORAGE_VERSION)})"
    connection.execute(f"attach {literal(workspace.built_marts)} as warehouse {options}")
    digest = code_digest()
    if _stored(connection, "code_digest") != digest:
        # The state goes first and comes back last, so that a kill in between leads here again.
        for schema in ("store.state", "store.intermediate", "store.staging", "warehouse.marts"):
            connection.execute(f"drop schema if exists {schema} cascade")
        connection.execute("create schema store.state")
        connection.execute(_STATE_TABLE, [digest])
    elif not all(_exists(connection, "warehouse", "marts", mart) for mart in PER_FIRM_MARTS):
        connection.execute("update store.state.build set settled_run_number = -1, status = 'incomplete'")


def discard_derived(workspace: Workspace) -> None:
    """Make the next build start from the loaded inputs alone."""
    with duckdb.connect(workspace.store) as connection:
        connection.execute("drop schema if exists state cascade")
    workspace.built_marts.unlink(missing_ok=True)
    Path(f"{workspace.built_marts}.wal").unlink(missing_ok=True)


def require_complete_build(workspace: Workspace) -> None:
    """Refuse marts that are half built or that failed a test."""
    status = None
    if workspace.store.exists() and workspace.built_marts.exists():
        with duckdb.connect() as connection:
            connection.execute(f"attach {literal(workspace.store)} as store (read_only)")
            check_format(connection, "store")
            status = _stored(connection, "status")
    if status is None:
        raise EdpError(f"There is no build to publish in {workspace.root}. Run `edp build` first.")
    if status != "complete":
        raise EdpError(
            "The last dbt run did not build and test every model with success, so its marts are not "
            "published. Run `edp build`, or `dbt build` with no selection."
        )


def has_settled_run(store: duckdb.DuckDBPyConnection) -> bool:
    """Whether this code has built every model in the store, so that the private views are there."""
    if not _exists(store, "store", "state", "build"):
        return False
    return bool(
        store.execute(
            "from state.build where code_digest = ? and settled_run_number >= 0", [code_digest()]
        ).fetchall()
    )


def has_studies(store: duckdb.DuckDBPyConnection) -> bool:
    """Whether the built marts hold the studies of one whole run. The hooks in macros/kept_studies.sql note it."""
    return _exists(store, "store", "state", "studies")


def _stored(connection: duckdb.DuckDBPyConnection, column: str) -> str | None:
    if not _exists(connection, "store", "state", "build"):
        return None
    return str(connection.execute(f"select {column} from store.state.build").fetchall()[0][0])


def _exists(connection: duckdb.DuckDBPyConnection, database: str, schema: str, table: str) -> bool:
    query = "from duckdb_tables() where database_name = ? and schema_name = ? and table_name = ?"
    return bool(connection.execute(query, [database, schema, table]).fetchall())


def code_digest() -> str:
    """Everything but inputs and settings that a stored result depends on, DuckDB's hash function included."""
    digest = hashlib.sha256(f"{__version__} {duckdb.__version__} {project_digest()}".encode())
    for path in sorted(Path(edp_udfs.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
