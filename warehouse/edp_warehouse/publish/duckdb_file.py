"""Publish to `warehouse.duckdb`, replacing it in one step."""

from edp_warehouse.database import disk
from edp_warehouse.database.file_state import offline_connection
from edp_warehouse.database.sql_text import literal
from edp_warehouse.errors import EdpError
from edp_warehouse.history.store import open_history, record_build, require_whole_history
from edp_warehouse.publish.draft import complete_copy
from edp_warehouse.publish.file_swap import swap_in
from edp_warehouse.publish.marts import views_needing_dbt
from edp_warehouse.terminal import console
from edp_warehouse.transform.state import require_complete_build
from edp_warehouse.workspace import Workspace


def publish_warehouse(workspace: Workspace) -> None:
    """The caller holds the workspace lock."""
    require_complete_build(workspace)
    with open_history(workspace) as connection:
        require_whole_history(connection, workspace)
        _replace_file(workspace)
        record_build(connection, workspace)
    workspace.write_note("published", _stamps(workspace))


def is_published(workspace: Workspace) -> bool:
    """Whether neither the built marts nor their published copy has been touched since."""
    return workspace.read_note("published") == _stamps(workspace)


def _stamps(workspace: Workspace) -> str:
    files = [path.stat() for path in (workspace.warehouse, workspace.built_marts) if path.exists()]
    return str([(file.st_size, file.st_mtime_ns) for file in files])


def _replace_file(workspace: Workspace) -> None:
    with offline_connection() as connection:
        connection.execute(f"attach {literal(workspace.built_marts)} as warehouse")
        connection.execute("use warehouse")
        connection.execute("checkpoint warehouse")
        for problem in views_needing_dbt(connection):
            console.warn(problem)
    with disk.scratch_folder(workspace.private / "publishing") as scratch:
        staged = scratch / "staged.duckdb"
        try:
            complete_copy(workspace.built_marts, workspace.draft, staged)
        except OSError as error:
            raise EdpError(
                f"The build could not be copied ({error.strerror}), so {workspace.warehouse} is unchanged."
            ) from None
        swap_in(staged, workspace.warehouse, scratch)
