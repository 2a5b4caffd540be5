"""`edp fetch`."""

from datetime import datetime
from typing import TYPE_CHECKING

import click

from edp_warehouse.commands.options import settings_options, workspace_option
from edp_warehouse.errors import EdpError, UsageError
from edp_warehouse.fetch.firms import SOURCES
from edp_warehouse.terminal import console
from edp_warehouse.workspace import Workspace

if TYPE_CHECKING:
    from edp_ingest.store.report import IngestReport
    from edp_warehouse.settings.schema import Settings


@click.command()
@click.argument("firms", nargs=-1, metavar="[FIRM]...")
@click.option(
    "--source",
    "sources",
    multiple=True,
    type=click.Choice(SOURCES),
    help="Use this source only. May be repeated.",
)
@click.option(
    "--from", "start", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="The first day wanted."
)
@click.option("--drop", is_flag=True, help="Stop fetching these firms. Their rows stay.")
@workspace_option()
@settings_options
def fetch(
    firms: tuple[str, ...],
    sources: tuple[str, ...],
    start: datetime | None,
    drop: bool,
    workspace: Workspace,
    settings: "Settings",
) -> None:
    """Download prices, statements and yields from public sources, and load them.

    A FIRM is a Tokyo code, such as 7203, or a US ticker, such as AAPL. The firms are remembered, so that
    `edp fetch` alone brings what is new. Japan needs JQUANTS_API_KEY, and for more detail EDINET_API_KEY,
    in the environment. The US needs the setting fetch.contact, and yfinance.
    """
    from edp_warehouse.fetch import run

    if start and start > datetime.now():
        raise UsageError("--from is in the future.")
    if drop and not firms:
        raise UsageError("Name the firms to --drop.")
    with workspace.locked(settings.engine.lock_wait_seconds):
        if drop:
            run.stop_following(workspace, firms)
            click.echo(f"No longer fetched: {', '.join(firms)}")
            return
        outcome = run.fetch(workspace, settings, firms, sources, start.date() if start else None)
    _show(outcome.report)
    if outcome.failures:
        advice = (
            "Whatever else was fetched is loaded. After an outage, `edp fetch` resumes. "
            "`edp fetch --drop FIRM` stops asking for a firm."
        )
        raise EdpError("\n".join(["Not everything could be fetched.", *outcome.failures, advice]))


def _show(report: "IngestReport") -> None:
    for warning in report.warnings():
        console.warn(warning)
    totals = report.totals()
    for table, counts in totals.items():
        click.echo(f"{table}: {counts}")
    click.echo("Run `edp build` for the results." if totals else "Nothing new was loaded.")
