"""`edp publish`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from edp_warehouse.commands.options import force_option, settings_options, workspace_option
from edp_warehouse.errors import UsageError
from edp_warehouse.workspace import Workspace

if TYPE_CHECKING:
    from edp_warehouse.publish.target import PostgresTarget
    from edp_warehouse.settings.schema import Settings


# click's own message about an extra argument would repeat it, password and all.
@click.command(context_settings={"allow_extra_args": True})
@click.option(
    "--to", metavar="TARGET", help="A folder for Parquet, or a postgresql:// URL. Default: warehouse.duckdb."
)
@click.option(
    "--reader-role", metavar="NAME", help="A PostgreSQL role that may read the tables; made if missing."
)
@click.option(
    "--take-history",
    is_flag=True,
    help="Add the history that another workspace left in TARGET to this one's.",
)
@force_option
@workspace_option()
@settings_options
def publish(
    to: str | None,
    reader_role: str | None,
    take_history: bool,
    force: bool,
    workspace: Workspace,
    settings: "Settings",
) -> None:
    """Publish the last build again.

    Readers see the old build or the new one, never a part. A build that is unfinished or failed a test is
    refused, and so is one that lacks history that the target has. PostgreSQL's password comes from
    ~/.pgpass or PGPASSWORD.
    """
    from edp_warehouse.pipeline.safeguards import refuse_lost_firms
    from edp_warehouse.publish.target import PostgresTarget, parse_target

    if click.get_current_context().args:
        raise UsageError("`edp publish` takes no arguments. Name the target with --to.")
    target = workspace.warehouse if to is None else parse_target(to)
    if reader_role is not None and not isinstance(target, PostgresTarget):
        raise UsageError("--reader-role goes with --to postgresql://...")
    if isinstance(target, Path) and target != workspace.warehouse:
        _check_folder(target, workspace)
    with workspace.locked(settings.engine.lock_wait_seconds):
        if not force:
            refuse_lost_firms(workspace)
        click.echo(_publish(workspace, target, reader_role, take_history))


def _check_folder(folder: Path, workspace: Workspace) -> None:
    if folder.suffix == ".duckdb":
        raise UsageError("--to takes a folder, not a DuckDB file. For a second file, copy warehouse.duckdb.")
    if folder.is_relative_to(workspace.private):
        raise UsageError(f"{workspace.private} is the workspace's private folder. Name another.")


def _publish(
    workspace: Workspace, target: "Path | PostgresTarget", reader_role: str | None, take_history: bool
) -> str:
    from edp_warehouse.publish.duckdb_file import publish_warehouse
    from edp_warehouse.publish.marts import open_build, read_keys

    if target == workspace.warehouse:
        publish_warehouse(workspace)
        return f"Published {workspace.warehouse}."
    with open_build(workspace, takes_other_history=take_history) as build:
        if isinstance(target, Path):
            from edp_warehouse.publish.parquet_folder import publish_folder

            return publish_folder(build, target)
        from edp_warehouse.publish.postgres.publication import publish_postgres

        return publish_postgres(build, read_keys(workspace), target, reader_role)
