"""`edp explain`."""

import datetime as dt

import click

from edp_warehouse.commands.options import engine_limits, workspace_option
from edp_warehouse.workspace import Workspace


@click.command()
@click.argument("firm", required=False)
@click.argument("date", required=False, metavar="[DATE]", type=click.DateTime(["%Y-%m-%d"]))
@click.option("--column", metavar="TABLE.COLUMN", help="Show a column's lineage instead of a firm.")
@workspace_option()
@engine_limits
def explain(firm: str | None, date: dt.datetime | None, column: str | None, workspace: Workspace) -> None:
    """Trace a firm's numbers from result to input file.

    DATE is YYYY-MM-DD, and by default the firm's last price date.
    """
    if column and firm is None:
        from edp_warehouse.explain.lineage import column_lineage

        click.echo(column_lineage(workspace, column))
    elif firm and column is None:
        from edp_warehouse.database.connection import open_warehouse
        from edp_warehouse.explain.firm import explain_firm
        from edp_warehouse.transform.earlier_marts import show_as_current

        with open_warehouse(workspace.root) as marts:
            show_as_current(marts)
            click.echo(explain_firm(marts, firm, date.date() if date else None))
    else:
        raise click.UsageError("Name either a FIRM or a --column.")
