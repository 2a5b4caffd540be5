"""Queries that a build publishes for use outside it, such as the scorer: the dbt models in operations/routines."""

from duckdb import DuckDBPyConnection

import edp_udfs
from edp_warehouse.database.sql_text import identifier
from edp_warehouse.errors import EdpError

# Of the published file alone: no other target gets it.
PRIVATE_SCHEMA = "edp_private"


def has_routines(marts: DuckDBPyConnection) -> bool:
    query = "from duckdb_tables() where database_name = 'warehouse' and schema_name = ?"
    return bool(marts.execute(query, [PRIVATE_SCHEMA]).fetchall())


def routine(marts: DuckDBPyConnection, name: str, given: str | None = None) -> str:
    """A subquery for this connection, with the build's own fit and settings. `given` is a query that it reads."""
    if not has_routines(marts):
        raise EdpError("This warehouse is from an earlier release. Run `edp build` first.")
    table = identifier("warehouse", PRIVATE_SCHEMA, name)
    edp_udfs.register(marts, internal=True)
    marts.execute(f"set variable settings = (select settings from {table})")
    [(query,)] = marts.execute(f"select query from {table}").fetchall()
    return f"(with given as ({given}) from ({query}\n))" if given else f"({query}\n)"
