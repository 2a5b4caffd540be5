"""`edp whatif`."""

from pathlib import Path

import click

from edp_warehouse.commands.options import engine_limits, output_options, workspace_option
from edp_warehouse.workspace import Workspace


@click.command()
@click.argument("firm")
@click.argument("changes", nargs=-1, metavar="NAME=VALUE...")
@output_options
@workspace_option()
@engine_limits
def whatif(
    firm: str, changes: tuple[str, ...], format_name: str | None, output: Path | None, workspace: Workspace
) -> None:
    """Show a firm's probability, rating and losses with some figures changed. Nothing is stored.

    Give a value (total_liabilities=110e9, equity_vol=45%), a change in percent (share_price=-30%) or an amount to
    add or take off (cash-=2e9).
    """
    from edp_warehouse.database.connection import open_warehouse
    from edp_warehouse.query.output import Output
    from edp_warehouse.trial.changes import read_changes
    from edp_warehouse.trial.scoring import try_changes
    from edp_warehouse.trial.text import side_by_side

    destination, wanted = Output.choose(format_name, output, workspace), read_changes(list(changes))
    with open_warehouse(workspace.root) as marts:
        result = try_changes(marts, firm, wanted)
        if destination == Output("table", None):
            click.echo(
                side_by_side(*(dict(zip(result.columns, row, strict=True)) for row in result.fetchall()))
            )
        else:
            destination.write(result)
