"""Options that several commands share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from edp_warehouse.settings.presets import PRESETS
from edp_warehouse.workspace import Workspace

Command = Callable[..., Any]

WORKSPACE_HELP = "The workspace folder. Default: EDP_WORKSPACE, else the current folder."
INPUT_PATH = click.Path(exists=True, path_type=Path)

force_option = click.option(
    "--force", is_flag=True, help="Publish even if most firms that were current no longer are."
)
firm_option = click.option("--firm", metavar="ID", help="The firm of a file that names none.")


def output_options(command: Command) -> Command:
    """Pass `format_name` and `output`, for a command whose result is a table."""
    format_option = click.option(
        "--format",
        "format_name",
        type=click.Choice(["table", "csv", "json", "parquet", "xlsx"], case_sensitive=False),
        help="Default: by the suffix of --output, else table.",
    )
    path = click.Path(dir_okay=False, path_type=Path)
    return format_option(click.option("--output", "-o", type=path, help="Write to a file.")(command))


def workspace_option(default: str | None = None) -> Callable[[Command], Command]:
    """Pass `workspace`, which may be named before or after the subcommand."""

    def locate(context: click.Context, _: click.Parameter, folder: Path | None) -> Workspace:
        return Workspace.locate(folder or context.find_root().params.get("workspace"), default or ".")

    return click.option(
        "--workspace",
        "-w",
        type=click.Path(file_okay=False, path_type=Path),
        callback=locate,
        help=WORKSPACE_HELP.replace("the current folder", f"./{default}") if default else WORKSPACE_HELP,
    )


def settings_options(command: Command) -> Command:
    """Pass `settings`, resolved from `--preset`, the workspace's `edp.toml` and `--set`."""

    @click.option("--preset", type=click.Choice(list(PRESETS)), help="Start from a paper's settings.")
    @click.option("--set", "assignments", metavar="KEY=VALUE", multiple=True, help="Override a setting.")
    @functools.wraps(command)
    def with_settings(preset: str | None, assignments: tuple[str, ...], **arguments: Any) -> Any:
        from edp_ingest.store.engine import limited_to
        from edp_warehouse.settings.loading import load_settings

        settings = load_settings(arguments["workspace"], preset, assignments)
        with limited_to(settings.engine.threads, settings.engine.memory_limit):
            return command(settings=settings, **arguments)

    return with_settings


def engine_limits(command: Command) -> Command:
    """For a command that reads the warehouse and takes no settings: keep to the limits in `edp.toml`."""

    @functools.wraps(command)
    def within_limits(**arguments: Any) -> Any:
        from edp_warehouse.settings.limits import limits_of

        with limits_of(arguments["workspace"]):
            return command(**arguments)

    return within_limits
