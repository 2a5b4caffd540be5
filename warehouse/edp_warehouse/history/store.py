"""The store's record of all that was published, in the schema `history`, which nothing ever drops.

dbt makes the kept marts from these rows and the new build's. The new rows come back here only once the build is
published. If the process dies in between, or an older store is put back, they are taken from the workspace's other
files.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from duckdb import DuckDBPyConnection

from edp_warehouse.database.file_state import FileState, attach_read_only, offline_connection
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.errors import EdpError
from edp_warehouse.history.kept_tables import create_missing
from edp_warehouse.history.merging import Copy, attached_copy, builds_in, holds_all, stored_copy, take_in
from edp_warehouse.workspace import Workspace


@contextmanager
def open_history(workspace: Workspace) -> Iterator[DuckDBPyConnection]:
    """A connection on which `store.history` is whole and can be written. The caller holds the workspace lock."""
    with offline_connection() as connection:
        connection.execute(f"attach {literal(workspace.store)} as store")
        complete_history(connection, workspace)
        yield connection


def complete_history(connection: DuckDBPyConnection, workspace: Workspace) -> None:
    """Make the history of the attached store hold all that the workspace's files show to have been published."""
    create_missing(connection)
    with _copy_in(connection, workspace, workspace.warehouse) as published:
        take_in(connection, published)
    with _copy_in(connection, workspace, workspace.built_marts) as built:
        builds = builds_in(connection, built)
        last = max(builds, key=builds.__getitem__, default=None)
        if last and str(last) != workspace.read_note("recorded"):
            earlier = f"(from {built['build_history']} where build_id < {builds[last]})"
            built = {name: rows for name, rows in built.items() if name != "firm_pd"} | {
                "build_history": earlier
            }
        take_in(connection, built)


def is_latest_in_history(connection: DuckDBPyConnection, built: Copy) -> bool:
    """Whether the build has been published, and nothing has joined the attached store's history since."""
    return holds_all(connection, built, stored_copy()) and holds_all(connection, stored_copy(), built)


def require_whole_history(connection: DuckDBPyConnection, workspace: Workspace) -> None:
    """Refuse a build that would take rows of the attached store's history away from its readers."""
    with _copy_in(connection, workspace, workspace.built_marts) as built:
        if not holds_all(connection, built, stored_copy()):
            raise EdpError(
                "Nothing was published: the last build lacks history that has been published, as after a backup "
                "is put back. The store now holds all of it. Run `edp build`, and then publish again."
            )


def record_build(connection: DuckDBPyConnection, workspace: Workspace) -> None:
    """Add the built marts to the attached store's history, unless they are in it."""
    with _copy_in(connection, workspace, workspace.built_marts) as built:
        builds = builds_in(connection, built)
        workspace.write_note("recorded", str(max(builds, key=builds.__getitem__, default="")))
        take_in(connection, built)


def admit_to_target(
    workspace: Workspace, target: Copy, place: str, *, takes_other_history: bool = False
) -> None:
    """Let the build replace what a folder or a server holds only if that loses no history, and record it.

    After a kill there is no asking these targets what they got, so the build is recorded before it is sent.
    """
    with open_history(workspace) as connection:
        theirs = builds_in(connection, target).keys()
        if theirs and not takes_other_history and theirs.isdisjoint(builds_in(connection, stored_copy())):
            raise EdpError(
                f"Nothing was published: {place} holds the history of another workspace, which would be lost. "
                "Publish somewhere else. Or, if this workspace takes the place of that one, add its history to "
                "this one's for good with --take-history."
            )
        take_in(connection, target)
        require_whole_history(connection, workspace)
        record_build(connection, workspace)


@contextmanager
def _copy_in(connection: DuckDBPyConnection, workspace: Workspace, database: Path) -> Iterator[Copy]:
    """The marts of a DuckDB file; none if it is absent or damaged."""
    name, spare = "other_copy", workspace.private / "history_copy.duckdb"
    try:
        state = attach_read_only(connection, database, name)
        if state in (FileState.HELD_BY_WRITER, FileState.STRAY_LOG):
            with suppress(OSError):  # Windows, where such a file cannot be replaced either
                attach_read_only(connection, shutil.copyfile(database, spare), name)
        yield attached_copy(connection, name)
    finally:
        connection.execute(f"detach database if exists {identifier(name)}")
        spare.unlink(missing_ok=True)
