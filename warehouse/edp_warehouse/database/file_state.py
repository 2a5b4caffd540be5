"""Why DuckDB will or will not open a database file."""

from enum import Enum, auto
from pathlib import Path

import duckdb

from edp_ingest.store.engine import connect
from edp_warehouse.database.sql_text import identifier, literal

# DuckDB 1.4 reads this format. An older one would replay any log that lies beside the file, even another's.
STORAGE_VERSION = "v1.4.0"
# DuckDB has one exception class for all of these. The last two are Windows and this very process.
_LOCK_MESSAGES = ("Could not set lock", "File is already open", "Unique file handle conflict")


class FileState(Enum):
    ABSENT = auto()
    READABLE = auto()
    HELD_BY_WRITER = auto()
    STRAY_LOG = auto()
    UNREADABLE = auto()


def log_of(database: Path) -> Path:
    """The write-ahead log, which DuckDB finds by name alone."""
    return database.with_name(f"{database.name}.wal")


def attach_read_only(connection: duckdb.DuckDBPyConnection, database: Path, name: str) -> FileState:
    """Attach the file if it is READABLE. While it is attached, no other process can start to write it."""
    if not database.exists():
        return FileState.STRAY_LOG if log_of(database).exists() else FileState.ABSENT
    try:
        connection.execute(f"attach {literal(database)} as {identifier(name)} (type duckdb, read_only)")
    except duckdb.Error as error:
        reason = str(error).replace(str(database), "")
        if any(message in reason for message in _LOCK_MESSAGES):
            return FileState.HELD_BY_WRITER
        return FileState.STRAY_LOG if "WAL" in reason and log_of(database).exists() else FileState.UNREADABLE
    return FileState.READABLE


def attach_scratch(connection: duckdb.DuckDBPyConnection, database: Path, name: str) -> None:
    """Attach a file of our own for writing, creating it if need be. Nothing lasts but by a checkpoint."""
    options = "type duckdb, recovery_mode no_wal_writes"
    if not database.exists():
        options += f", storage_version {literal(STORAGE_VERSION)}"
    connection.execute(f"attach {literal(database)} as {identifier(name)} ({options})")


def offline_connection() -> duckdb.DuckDBPyConnection:
    """A database instance of its own, in memory, that downloads no extension."""
    connection = connect()
    connection.execute("set autoinstall_known_extensions = false; set enable_progress_bar = false")
    return connection
