"""`edp calibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from edp_warehouse.commands.options import settings_options, workspace_option
from edp_warehouse.workspace import Workspace

if TYPE_CHECKING:
    from edp_warehouse.settings.schema import Settings


@click.command()
@click.option(
    "--output",
    "-o",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write.",
)
@click.option(
    "--also",
    multiple=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Another built workspace, such as another market or period, to fit to as well. Repeatable.",
)
@click.option("--data", help="Words for the file to describe its data by. Default: the workspaces' names.")
@workspace_option()
@settings_options
def calibrate(
    output: Path, also: tuple[Path, ...], data: str | None, workspace: Workspace, settings: "Settings"
) -> None:
    """Write a reference model fitted to this workspace's defaults.

    It reads the last published build. Another workspace uses the model with the setting pd.reference.
    """
    from edp_warehouse.calibrate.fitting import fit_parts
    from edp_warehouse.calibrate.sample import read_sample
    from edp_warehouse.settings.reference import read_reference

    workspaces = list(dict.fromkeys([workspace, *map(Workspace.locate, also)]))
    names = ", ".join(each.root.name for each in workspaces)
    samples = {line: read_sample(workspaces, line) for line in ("rating", "accounts_rating")}
    parts = fit_parts(samples, settings.pd, data or names)
    in_use = read_reference(settings.pd.reference)
    output.write_text(in_use.model_copy(update=parts).as_toml(), encoding="utf-8")
    fit = parts.get("hazard") or parts["accounts_hazard"]
    click.echo(
        f"Wrote {output}: {fit.n_defaults:,} defaults among {fit.n_firms:,} firms, {fit.first_date} to {fit.last_date}."
    )
    if kept := [part for part in type(in_use).model_fields if part not in parts]:
        click.echo(f"Kept from the reference in use, for want of data: {', '.join(kept)}.")
