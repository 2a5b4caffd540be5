"""A finished build, opened for export: its tables and views with their columns and comments."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import duckdb
import msgpack
from duckdb.sqltypes import DuckDBPyType

from edp_warehouse.database import disk
from edp_warehouse.database.file_state import offline_connection
from edp_warehouse.database.routines import PRIVATE_SCHEMA
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.errors import EdpError
from edp_warehouse.history.merging import Copy
from edp_warehouse.history.store import admit_to_target
from edp_warehouse.transform.state import require_complete_build
from edp_warehouse.workspace import Workspace

_RELATIONS = """
    select schema_name, table_name, comment from duckdb_tables() where database_name = 'warehouse'
    union all
    select schema_name, view_name, comment from duckdb_views()
    where database_name = 'warehouse' and not internal
    order by all
"""
_COLUMN_COMMENTS = """
    select schema_name, table_name, column_name, comment from duckdb_columns()
    where database_name = 'warehouse' and comment is not null
"""


@dataclass(frozen=True)
class Column:
    name: str
    type: DuckDBPyType
    comment: str | None


@dataclass(frozen=True)
class Mart:
    """One of our marts or of the team's own models. A view is exported as its rows."""

    schema: str
    name: str
    comment: str | None
    columns: tuple[Column, ...]

    @property
    def source(self) -> str:
        return identifier("warehouse", self.schema, self.name)

    def __str__(self) -> str:
        return f"{self.schema}.{self.name}"


@dataclass(frozen=True)
class Build:
    connection: duckdb.DuckDBPyConnection
    marts: list[Mart]
    # Takes the marts that a target holds, and its name. Raises if replacing them would lose history.
    admit_to: Callable[[Copy, str], None]

    def count_rows(self, mart: Mart) -> int:
        return int(self.connection.execute(f"select count(*) from {mart.source}").fetchall()[0][0])


@contextmanager
def open_build(workspace: Workspace, *, takes_other_history: bool = False) -> Iterator[Build]:
    """The caller holds the workspace lock."""
    import edp_udfs  # a team's view may call them

    require_complete_build(workspace)
    with disk.scratch_folder(workspace.private / "publishing") as spill, offline_connection() as connection:
        connection.execute(f"set temp_directory = {literal(spill)}")
        edp_udfs.register(connection)
        connection.execute(f"attach {literal(workspace.built_marts)} as warehouse (read_only)")
        connection.execute("use warehouse")
        if problems := views_needing_dbt(connection):
            raise EdpError("\n".join([*problems, "Nothing was published."]))
        admit_to = partial(admit_to_target, workspace, takes_other_history=takes_other_history)
        yield Build(connection, _read_marts(connection), admit_to)


def views_needing_dbt(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """A message for each view in the database `warehouse` that gives no right answer on this connection."""
    query = "select schema_name, view_name, sql from duckdb_views() where database_name = 'warehouse'"
    problems = []
    for schema, name, definition in connection.execute(f"{query} and not internal").fetchall():
        # Outside dbt a setting reads as null, without any error.
        reason = "it reads a setting" if "getvariable(" in definition.lower() else None
        try:
            connection.execute(f"describe from {identifier('warehouse', schema, name)}").fetchall()
        except duckdb.Error as error:
            reason = str(error).splitlines()[0]
        if reason:
            problems.append(f"The view {schema}.{name} does not work on its own ({reason}). Make it a table.")
    return problems


def read_keys(workspace: Workspace) -> dict[tuple[str, str], tuple[str, ...]]:
    """Each model's `meta.key`, by its schema and name in lower case."""
    manifest = workspace.dbt_parse
    try:
        nodes = msgpack.unpackb(manifest.read_bytes(), strict_map_key=False)["nodes"].values()
    except (FileNotFoundError, ValueError):
        raise EdpError(f"The tables' keys are read from {manifest}. Write it with `edp dbt parse`.") from None
    keys = {}
    for node in nodes:
        if node["database"] == "warehouse" and (key := node["config"].get("meta", {}).get("key")):
            keys[node["schema"].lower(), node["alias"].lower()] = (
                (key,) if isinstance(key, str) else tuple(key)
            )
    return keys


def _read_marts(connection: duckdb.DuckDBPyConnection) -> list[Mart]:
    comments = {row[:3]: row[3] for row in connection.execute(_COLUMN_COMMENTS).fetchall()}
    marts = []
    for schema, name, comment in connection.execute(_RELATIONS).fetchall():
        if schema == PRIVATE_SCHEMA:
            continue
        rows = connection.sql(f"from {identifier('warehouse', schema, name)}")
        columns = tuple(
            Column(column, column_type, comments.get((schema, name, column)))
            for column, column_type in zip(rows.columns, rows.types, strict=True)
        )
        marts.append(Mart(schema, name, comment or None, columns))
    return marts
