"""`edp build` and `edp demo`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from edp_warehouse.commands.options import (
    INPUT_PATH,
    firm_option,
    force_option,
    settings_options,
    workspace_option,
)
from edp_warehouse.transform.launch import head_start
from edp_warehouse.workspace import Workspace

if TYPE_CHECKING:
    from edp_warehouse.settings.schema import Settings


@click.command()
@click.argument("paths", nargs=-1, type=INPUT_PATH)
@firm_option
@click.option(
    "--full-refresh", is_flag=True, help="Recompute every row, not only those whose inputs changed."
)
@click.option(
    "--skip-studies/--with-studies",
    default=None,
    help="Keep the studies of the last build that made them, or renew them. Default: engine.skip_studies.",
)
@click.option(
    "--cluster", metavar="ADDRESS", help="Solve on the Dask scheduler at ADDRESS, or on `local` workers."
)
@force_option
@workspace_option()
@head_start()
@settings_options
def build(
    paths: tuple[Path, ...],
    firm: str | None,
    full_refresh: bool,
    skip_studies: bool | None,
    cluster: str | None,
    force: bool,
    workspace: Workspace,
    settings: "Settings",
) -> None:
    """Load PATHS, run and test the dbt project, and publish.

    Without PATHS it builds from what is already loaded. If anything fails, warehouse.duckdb stays as it was.
    """
    from edp_warehouse.pipeline.build import build_warehouse, load_inputs
    from edp_warehouse.pipeline.summary import build_summary

    if skip_studies is not None:
        engine = settings.engine.model_copy(update={"skip_studies": skip_studies})
        settings = settings.model_copy(update={"engine": engine})

    def load() -> None:
        if paths:
            load_inputs(workspace, settings, paths, firm=firm)

    with workspace.locked(settings.engine.lock_wait_seconds):
        is_new = build_warehouse(
            workspace, settings, load, full_refresh=full_refresh, cluster=cluster, force=force
        )
    click.echo(
        build_summary(workspace) if is_new else f"Nothing has changed: {workspace.warehouse} is up to date."
    )


@click.command()
@click.option("--firms", type=click.IntRange(1), default=60, show_default=True, help="Firms in the market.")
@click.option("--years", type=click.IntRange(1, 50), default=5, show_default=True, help="Years of prices.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True, help="Seed of the simulation.")
@workspace_option(default="demo")
@settings_options
def demo(firms: int, years: int, seed: int, workspace: Workspace, settings: "Settings") -> None:
    """Make a synthetic market in ./demo, build it and show the result."""
    from edp_warehouse.demo import build_demo
    from edp_warehouse.pipeline.summary import build_summary
    from edp_warehouse.report.writing import write_report

    with workspace.locked(settings.engine.lock_wait_seconds):
        build_demo(workspace, settings, firms=firms, years=years, seed=seed)
    click.echo("This market is synthetic: no firm or figure in it is real.\n")
    click.echo(build_summary(workspace))
    click.echo(f"Report: {write_report(workspace)}")
