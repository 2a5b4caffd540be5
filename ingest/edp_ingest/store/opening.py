"""Opening the store: creating it, migrating an older one, refusing a newer one."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from edp_ingest.spec.errors import IngestError
from edp_ingest.store.engine import connect
from edp_ingest.store.migrations import MIGRATIONS
from edp_ingest.store.schema import table_statements
from edp_ingest.store.views import view_statements

FORMAT_VERSION = 3


def open_store(path: Path) -> DuckDBPyConnection:
    """Open the store for writing, in the current format."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Absolute, so that DuckDB takes no folder name for a protocol such as "md:".
        connection = connect(str(path.absolute()))
    except (OSError, duckdb.Error) as error:
        raise IngestError(f"Cannot open the store {path}: {error}") from error
    try:
        bring_up_to_date(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def bring_up_to_date(connection: DuckDBPyConnection) -> None:
    """Create or migrate the store that is the connection's default catalog."""
    version = _format_version(connection, scalar(connection, "select current_database()"))
    if version == FORMAT_VERSION:
        return
    if version is None:
        steps = table_statements()
    else:
        _refuse_newer(version)
        if version not in MIGRATIONS:
            raise IngestError(f"The store has format {version}, which no release of EDP Warehouse wrote.")
        steps = [MIGRATIONS[older] for older in range(version, FORMAT_VERSION)]
    try:
        with transaction(connection):
            for statement in (*steps, *view_statements(), "delete from meta.format"):
                connection.execute(statement)
            connection.execute(f"insert into meta.format values ({FORMAT_VERSION})")
    except duckdb.Error as error:
        raise IngestError(
            f"Cannot bring the store to format {FORMAT_VERSION}; it is as it was: {error}"
        ) from error


def check_format(connection: DuckDBPyConnection, catalog: str) -> None:
    """Refuse an attached store that is not in the current format."""
    version = _format_version(connection, catalog)
    if version is None:
        raise IngestError("This is not an EDP Warehouse store. Run `edp build` on your input files first.")
    _refuse_newer(version)
    if version < FORMAT_VERSION:
        raise IngestError(f"The store has the older format {version}. Run `edp build` to migrate it.")


@contextmanager
def transaction(connection: DuckDBPyConnection, *, commit: bool = True) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # the first error is the one worth showing
            connection.rollback()
        raise
    if commit:
        connection.commit()
    else:
        connection.rollback()


def scalar(connection: DuckDBPyConnection, query: str, *parameters: object) -> Any:
    """The first value of a query's first row."""
    return connection.execute(query, parameters).fetchall()[0][0]


def _format_version(connection: DuckDBPyConnection, catalog: str) -> int | None:
    quoted = '"' + catalog.replace('"', '""') + '"'
    tables = connection.execute(
        "select database_name from duckdb_tables() where schema_name = 'meta' and table_name = 'format'"
    ).fetchall()
    if (catalog,) not in tables:
        return None
    return scalar(connection, f"select max(version) from {quoted}.meta.format")


def _refuse_newer(version: int) -> None:
    if version > FORMAT_VERSION:
        raise IngestError(
            f"The store has format {version}, and this EDP Warehouse reads up to format {FORMAT_VERSION}. "
            "Upgrade edp-warehouse, or use another workspace."
        )
