"""The `edp` command. Each subcommand imports its work when called, which keeps `--help` quick."""

import io
import os
import sys
from pathlib import Path

import click

from edp_ingest.spec.errors import IngestError
from edp_warehouse.commands import (
    build,
    calibrate,
    close,
    dashboard,
    dbt,
    explain,
    fetch,
    inputs,
    publish,
    report,
    sql,
    whatif,
)
from edp_warehouse.commands.options import WORKSPACE_HELP
from edp_warehouse.errors import EdpError
from edp_warehouse.version import __version__


class _WithoutPandas:
    """pyarrow imports pandas whenever it can, which takes 0.3 s and is of no use in reading files."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name=name)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="edp")
@click.option("--workspace", "-w", type=click.Path(file_okay=False, path_type=Path), help=WORKSPACE_HELP)
@click.pass_obj
def cli(owns_process: bool | None, workspace: Path | None) -> None:
    """Default probabilities, ratings and provisions, from share prices, balance sheets and bond spreads.

    Start with `edp demo`, or with `edp build FOLDER` on your own files.
    """
    if owns_process and click.get_current_context().invoked_subcommand in ("ingest", "build"):
        sys.meta_path.insert(0, _WithoutPandas())
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin while dbt starts


for command in (
    build.build,
    build.demo,
    calibrate.calibrate,
    close.close,
    dashboard.dashboard,
    dbt.dbt,
    dbt.dbt_dir,
    explain.explain,
    fetch.fetch,
    inputs.forget,
    inputs.ingest,
    inputs.init,
    publish.publish,
    report.report,
    sql.sql,
    whatif.whatif,
):
    cli.add_command(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows defaults to a code page without Japanese.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    try:
        cli(prog_name="edp", obj=True, windows_expand_args=False)
    except Exception as error:
        if not isinstance(error, EdpError | IngestError | OSError) and not _is_database_error(error):
            raise
        click.echo(f"Error: {error}", err=True)
        sys.exit(getattr(error, "exit_status", 1))


def _is_database_error(error: Exception) -> bool:
    import duckdb

    return isinstance(error, duckdb.Error)
