"""The marts whose rows are kept for good, and their copies in the store's schema `history`.

A table of the dbt source `history` with a `kept_by` is one. It has the columns of the mart of its name, and its rows
come in batches that never change: those with one value in the column `kept_by`.
"""

from dataclasses import dataclass
from functools import cache

from duckdb import DuckDBPyConnection

from edp_warehouse.database.sql_text import identifier
from edp_warehouse.project import packaged_yaml

# The latest build's alone, to count what the next one restates.
LAST_DAILY_PD = "store.history.last_daily_pd (firm_id varchar, date date, pd_1y float)"


@dataclass(frozen=True)
class KeptTable:
    name: str
    kept_by: str
    column_types: dict[str, str]

    @property
    def stored(self) -> str:
        return identifier("store", "history", self.name)


@cache
def kept_tables() -> list[KeptTable]:
    [source] = (source for source in packaged_yaml("sources.yml")["sources"] if source["name"] == "history")
    return [
        KeptTable(table["name"], table["config"]["meta"]["kept_by"], _contract(table["name"]))
        for table in source["tables"]
        if "config" in table
    ]


def _contract(mart: str) -> dict[str, str]:
    [model] = packaged_yaml(f"{mart}.yml")["models"]
    return {column["name"]: column["data_type"] for column in model["columns"]}


def create_missing(connection: DuckDBPyConnection) -> None:
    """Give the attached store the tables and columns that it lacks. Old rows are null in a new column."""
    connection.execute(
        f"create schema if not exists store.history; create table if not exists {LAST_DAILY_PD}"
    )
    for table in kept_tables():
        columns = {name: f"{identifier(name)} {kind}" for name, kind in table.column_types.items()}
        connection.execute(f"create table if not exists {table.stored} ({', '.join(columns.values())})")
        present = connection.sql(f"from {table.stored}").columns
        for name, definition in columns.items():
            if name not in present:
                connection.execute(f"alter table {table.stored} add column {definition}")
