"""`edp report`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from edp_warehouse.commands.options import settings_options, workspace_option
from edp_warehouse.terminal import console
from edp_warehouse.workspace import Workspace

if TYPE_CHECKING:
    from edp_warehouse.settings.schema import Settings


@click.command()
@click.option(
    "--firm", "firm_ids", metavar="ID", multiple=True, help="Write this firm's page alone. Repeatable."
)
@click.option(
    "--peer",
    "peer_ids",
    metavar="ID",
    multiple=True,
    help="Compare with this firm, not the industry. Repeatable.",
)
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write; a name that ends in .xlsx gives a workbook. Default: report.html in the workspace.",
)
@workspace_option()
@settings_options
def report(
    firm_ids: tuple[str, ...],
    peer_ids: tuple[str, ...],
    output: Path | None,
    workspace: Workspace,
    settings: "Settings",
) -> None:
    """Write one HTML file that works offline, or a workbook, and print its path.

    For Japanese, add --set report.language=ja.
    """
    from edp_warehouse.report.writing import write_report

    replaces_earlier = bool(firm_ids) and output is None and workspace.report.exists()
    language = settings.report.language if "language" in settings.report.model_fields_set else None
    click.echo(write_report(workspace, firm_ids, output, language, peer_ids))
    if replaces_earlier:
        console.progress("This replaced the earlier report. `edp report` writes the overview again.")
