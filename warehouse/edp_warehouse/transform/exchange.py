"""The Parquet files that the coordinator and the workers exchange through shared storage."""

import glob
import uuid
from dataclasses import dataclass
from pathlib import Path

import duckdb

from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.project import PER_FIRM_MARTS

_RAW_TABLES = """
    select table_name, bool_or(column_name = 'firm_id') from duckdb_columns()
    where database_name = current_database() and schema_name = 'raw' group by table_name
"""
# The bond list may give a quote another issuer, and every shard needs all of it to find that out.
_OWNERS = {
    "bond_quotes": "coalesce((select b.firm_id from raw.bonds as b where b.bond_id = t.bond_id), t.firm_id)",
    "bonds": None,
}


@dataclass(frozen=True)
class Exchange:
    folder: Path

    def write_inputs(self, store: duckdb.DuckDBPyConnection, shards: int) -> None:
        """Split each input by firm. One without firms, such as the yield curve, is written once for all."""
        for table, has_firms in store.sql(_RAW_TABLES).fetchall():
            folder = self.folder / "inputs" / table
            folder.mkdir(parents=True)
            source = f"{identifier('raw', table)} as t"
            owner = _OWNERS.get(table, "firm_id" if has_firms else None)
            common = f"from {source} where {'false' if owner else 'true'}"
            store.execute(f"copy ({common}) to {literal(folder / 'common.parquet')}")
            if owner:
                split = f"select *, hash({owner}) % {shards} as shard from {source}"
                options = "format parquet, partition_by (shard)"
                store.execute(f"copy ({split}) to {literal(folder / 'split')} ({options})")

    def link_inputs(self, store: duckdb.DuckDBPyConnection, shard: int) -> None:
        """Make a shard's files the raw tables of an empty store."""
        store.execute("drop schema raw cascade; create schema raw")
        for folder in (self.folder / "inputs").iterdir():
            files = [folder / "common.parquet", *(folder / "split" / f"shard={shard}").glob("*.parquet")]
            store.execute(f"create view {identifier('raw', folder.name)} as from {_read(files)}")

    def write_results(self, built: duckdb.DuckDBPyConnection, shard: int) -> None:
        for mart in PER_FIRM_MARTS:
            # A worker may die midway, or a retry run beside it: only a whole file gets the final name.
            partial = self.folder / f"{uuid.uuid4().hex}.partial"
            built.execute(f"copy marts.{mart} to {literal(partial)} (format parquet)")
            partial.replace(self.folder / f"{mart}-{shard}.parquet")

    def link_results(self, connection: duckdb.DuckDBPyConnection) -> None:
        """Show the shards' results to the materialization `daily_mart`, which adds them to its rows."""
        connection.execute("create schema memory.shards")
        for mart in PER_FIRM_MARTS:
            files = sorted(self.folder.glob(f"{mart}-*.parquet"))
            connection.execute(f"create view memory.shards.{mart} as from {_read(files)}")


def _read(files: list[Path]) -> str:
    names = ", ".join(literal(glob.escape(str(path))) for path in files)
    return f"read_parquet([{names}], hive_partitioning = false)"
