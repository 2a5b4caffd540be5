"""`edp dashboard`."""

import zipfile
from pathlib import Path

import click

from edp_warehouse.commands.options import workspace_option
from edp_warehouse.errors import UsageError
from edp_warehouse.terminal import console
from edp_warehouse.workspace import Workspace


# click's own message about an extra argument would repeat it, password and all.
@click.command(context_settings={"allow_extra_args": True})
@click.option(
    "--to",
    metavar="TARGET",
    help="What Superset reads: best a postgresql:// URL, else a published folder or DuckDB file. "
    "Default: warehouse.duckdb.",
)
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write. Default: superset.zip in the current folder.",
)
@workspace_option()
def dashboard(to: str | None, output: Path | None, workspace: Workspace) -> None:
    """Write a Superset dashboard to import, and print its path.

    Give TARGET as the Superset server will reach it. Nothing is contacted, and no password is written.
    """
    from edp_warehouse.dashboard.bundle import bundle_bytes
    from edp_warehouse.dashboard.database import database_of
    from edp_warehouse.publish.target import parse_target

    if click.get_current_context().args:
        raise UsageError("`edp dashboard` takes no arguments. Name the target with --to.")
    target = workspace.warehouse if to is None else parse_target(to)
    path = (output or Path("superset.zip")).resolve()
    if path.suffix.lower() != ".zip" or (path.exists() and not _is_bundle(path)):
        raise UsageError(
            f"{path} must end in .zip, and be new or an earlier bundle. Name another with --output."
        )
    path.write_bytes(bundle_bytes(database_of(target)))
    click.echo(path)
    console.progress(
        "Import it in Superset under Dashboards, or with `superset import-dashboards -p FILE -u USER`."
    )
    if not isinstance(target, Path):
        console.progress("It holds no password. Enter that in Superset, under Database Connections.")
        return
    console.warn("Superset after 6.1 may refuse DuckDB. Prefer PostgreSQL, with --to postgresql://...")
    if not target.exists():
        console.warn(f"There is no {target} yet. Build or publish it before the import.")


def _is_bundle(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return "edp_warehouse/metadata.yaml" in archive.namelist()
