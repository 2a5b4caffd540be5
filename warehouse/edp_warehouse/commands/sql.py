"""`edp sql`."""

import codecs
import sys
from pathlib import Path

import click

from edp_warehouse.commands.options import engine_limits, output_options, workspace_option
from edp_warehouse.errors import UsageError
from edp_warehouse.workspace import Workspace


class _SqlCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # A query that opens with a `-- comment` line is not an option.
        spaced = [f" {word}" if word.startswith("--") and "\n" in word else word for word in args]
        return super().parse_args(ctx, spaced)


@click.command(cls=_SqlCommand)
@click.argument("query", required=False)
@click.option(
    "--file",
    type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path),
    help="Read the query from a file.",
)
@output_options
@click.option(
    "--dialect", metavar="NAME", help="The query's dialect: postgres, tsql, snowflake, bigquery ..."
)
@workspace_option()
@engine_limits
def sql(
    query: str | None,
    file: Path | None,
    format_name: str | None,
    output: Path | None,
    dialect: str | None,
    workspace: Workspace,
) -> None:
    """Query the warehouse, with the SQL functions registered.

    Without QUERY or --file, or with `-`, the query comes from stdin. It can read your own CSV and Parquet
    files too, and can change nothing.
    """
    from edp_warehouse.query.output import Output
    from edp_warehouse.query.running import run_query

    destination = Output.choose(format_name, output, workspace)
    text = _read_query(query, file)
    if dialect:
        from edp_warehouse.query.dialects import to_duckdb

        text = to_duckdb(text, dialect)
    run_query(workspace, text, destination)


def _read_query(query: str | None, file: Path | None) -> str:
    if query is not None and file is not None:
        raise UsageError("Give the query as an argument or with --file, not both.")
    if query is None and file is None and sys.stdin.isatty():
        raise UsageError('Give a query, as in: edp sql "select * from firms limit 5"')
    try:
        if query not in (None, "-"):
            return str(query).encode().decode()  # bytes that were not UTF-8 fail here, not inside DuckDB
        content = file.read_bytes() if file and str(file) != "-" else sys.stdin.buffer.read()
        # SQL Server's editor and Windows PowerShell save UTF-16.
        is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeError:
        raise UsageError("The query is not in UTF-8. Save it in that encoding.") from None
