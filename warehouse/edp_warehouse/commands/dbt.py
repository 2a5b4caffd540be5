"""`edp dbt` and `edp dbt-dir`."""

import sys
from typing import TYPE_CHECKING

import click

from edp_warehouse.commands.options import settings_options, workspace_option
from edp_warehouse.workspace import Workspace

if TYPE_CHECKING:
    from edp_warehouse.settings.schema import Settings

_READ_NO_DATA = (("docs", "serve"), ("--version",))


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
@workspace_option()
@settings_options
def dbt(arguments: tuple[str, ...], workspace: Workspace, settings: "Settings") -> None:
    """Run dbt itself on this workspace.

    For example `edp dbt test`, `edp dbt source freshness` or `edp dbt docs generate`. It publishes nothing:
    follow `edp dbt build` with `edp publish`. For dbt's own help: `edp dbt -- build --help`.
    """
    from contextlib import nullcontext

    from edp_warehouse.transform.runner import run_dbt_verbatim

    # A documentation server may run for days, and must not hold up the nightly build.
    lock = workspace.locked(settings.engine.lock_wait_seconds)
    with nullcontext() if arguments[:2] in _READ_NO_DATA else lock:
        sys.exit(run_dbt_verbatim(workspace, settings, arguments))


@click.command("dbt-dir")
@workspace_option()
@settings_options
def dbt_dir(workspace: Workspace, settings: "Settings") -> None:
    """Print the folder in which to run plain dbt.

    It holds the project, the workspace's own models and a profile, all brought up to date by this command.
    """
    from edp_warehouse.project import sync_project
    from edp_warehouse.transform.parse_cache import borrow_parse

    with workspace.locked(settings.engine.lock_wait_seconds):
        click.echo(sync_project(workspace))
        borrow_parse(workspace)
