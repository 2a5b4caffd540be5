"""`edp close`."""

import datetime as dt
from typing import TYPE_CHECKING

import click

from edp_warehouse.commands.options import settings_options, workspace_option
from edp_warehouse.workspace import Workspace

if TYPE_CHECKING:
    from edp_warehouse.settings.schema import Settings


@click.command()
@click.argument("date", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE")
@click.option("--replace", is_flag=True, help="Close a date again. The earlier version stays on record.")
@workspace_option()
@settings_options
def close(date: dt.datetime, replace: bool, workspace: Workspace, settings: "Settings") -> None:
    """Value the loan book on DATE from what was known by it, and keep the result for good.

    A setting that neither edp.toml nor --set states is that of the last build.
    """
    from edp_warehouse.close.run import close_book
    from edp_warehouse.close.summary import close_summary
    from edp_warehouse.database.connection import open_warehouse

    with workspace.locked(settings.engine.lock_wait_seconds):
        close_book(workspace, settings, date.date(), replace=replace)
        with open_warehouse(workspace.root) as marts:
            click.echo(close_summary(marts, date.date()))
