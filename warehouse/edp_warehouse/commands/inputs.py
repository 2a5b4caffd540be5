"""`edp init`, `edp ingest` and `edp forget`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from edp_warehouse.commands.options import INPUT_PATH, firm_option, settings_options, workspace_option
from edp_warehouse.errors import EdpError
from edp_warehouse.terminal import console
from edp_warehouse.workspace import Workspace

if TYPE_CHECKING:
    from edp_ingest.store.report import IngestReport
    from edp_warehouse.settings.schema import Settings


@click.command()
@workspace_option()
def init(workspace: Workspace) -> None:
    """Write a commented edp.toml and input templates.

    Files that exist are left as they are.
    """
    from edp_ingest.spec.templates import write_templates
    from edp_warehouse.settings.template import settings_template

    inputs = workspace.root / "inputs"
    inputs.mkdir(parents=True, exist_ok=True)
    if workspace.settings_file.exists():
        console.progress(f"Kept {workspace.settings_file}")
    else:
        workspace.settings_file.write_text(settings_template(), encoding="utf-8")
        click.echo(f"Wrote {workspace.settings_file}")
    for path in write_templates(inputs):
        click.echo(f"Wrote {path}")
    console.progress(f"Fill in prices, statements and yield_curve at least, then run `edp build` on {inputs}")


@click.command()
@click.argument("paths", nargs=-1, required=True, type=INPUT_PATH)
@firm_option
@click.option("--dry-run", is_flag=True, help="Show how each file would be read, and store nothing.")
@workspace_option()
@settings_options
def ingest(
    paths: tuple[Path, ...], firm: str | None, dry_run: bool, workspace: Workspace, settings: "Settings"
) -> None:
    """Load files or folders into the store.

    Rows are added, and replace those with the same key. If any file fails, nothing is loaded.
    """
    from edp_ingest import loading

    with workspace.locked(settings.engine.lock_wait_seconds):
        report = loading.ingest(
            workspace.store, paths, settings.ingest, firm=firm, dry_run=dry_run, progress=console.progress
        )
    show_load(report)
    if not report.has_loaded:
        raise EdpError("Nothing was loaded: none of these is a file that we read.")


def show_load(report: "IngestReport") -> None:
    for line in report.lines():
        click.echo(line)
    for warning in report.warnings():
        console.warn(warning)


@click.command()
@click.argument("file")
@workspace_option()
@settings_options
def forget(file: str, workspace: Workspace, settings: "Settings") -> None:
    """Take a file's rows back out of the store.

    The rows that it replaced come back. The warehouse changes at the next build.
    """
    from edp_ingest import loading

    with workspace.locked(settings.engine.lock_wait_seconds):
        report = loading.forget(workspace.store, file)
    show_load(report)
