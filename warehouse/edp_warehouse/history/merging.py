"""Joining the store's history with a copy that was published, after either has been restored or lost.

A build is known by its `built_at`. Its id may have gone to another build meanwhile, in a store that did not know it.
"""

import datetime as dt
from collections.abc import Mapping
from itertools import count, pairwise

from duckdb import DuckDBPyConnection

from edp_ingest.store.opening import transaction
from edp_warehouse.database.sql_text import identifier
from edp_warehouse.history.kept_tables import LAST_DAILY_PD, KeptTable, kept_tables
from edp_warehouse.terminal import console

# For each mart that some place holds, what to write after `from` to read it.
Copy = Mapping[str, str]
BuildIds = dict[dt.datetime, int]


def stored_copy() -> Copy:
    return {table.name: table.stored for table in kept_tables()}


def attached_copy(connection: DuckDBPyConnection, database: str) -> Copy:
    query = "select table_name from duckdb_tables() where database_name = ? and schema_name = 'marts'"
    tables = connection.execute(query, [database]).fetchall()
    return {name: identifier(database, "marts", name) for (name,) in tables}


def builds_in(connection: DuckDBPyConnection, copy: Copy) -> BuildIds:
    if "build_history" not in copy:
        return {}
    query = f"select built_at::timestamp, build_id::integer from {copy['build_history']}"
    return dict(connection.execute(query).fetchall())


def holds_all(connection: DuckDBPyConnection, copy: Copy, other: Copy) -> bool:
    """Whether `copy` has every build of `other`, under the same id, and every other batch."""
    return builds_in(connection, other).items() <= builds_in(connection, copy).items() and not any(
        connection.execute(f"{_batches_only_in(table, other, copy)} limit 1").fetchall()
        for table in kept_tables()
        if table.kept_by != "build_id" and table.name in other
    )


def take_in(connection: DuckDBPyConnection, copy: Copy) -> None:
    """Add to the attached store whatever history it lacks of `copy`, in one transaction."""
    ours, theirs = builds_in(connection, stored_copy()), builds_in(connection, copy)
    ids = joint_ids(ours, theirs)
    moved = {old: ids[time] for time, old in ours.items() if old != ids[time]}
    new = {old: ids[time] for time, old in theirs.items() if time not in ours}
    with transaction(connection):
        for table in kept_tables():
            if moved and "build_id" in table.column_types:
                connection.execute(f"update {table.stored} set build_id = {_renumbered(moved)}")
            if table.name in copy and (new or table.kept_by != "build_id"):
                _add_batches(connection, table, copy, {old: ids[time] for time, old in theirs.items()}, new)
        if "firm_pd" in copy and max(ids.values(), default=0) in new.values():
            connection.execute(f"""
                create or replace table {LAST_DAILY_PD};
                insert into store.history.last_daily_pd select firm_id, date, pd_1y from {copy["firm_pd"]}
            """)
    for old, renewed in sorted(moved.items()):
        console.warn(
            f"Build {old} of this workspace is now build {renewed}: another build was published as {old}."
        )


def joint_ids(ours: BuildIds, theirs: BuildIds) -> BuildIds:
    """Where two builds claim one id the earlier keeps it, and the later gets one that nobody has used."""
    # An id only ever rises, so of a build's two the higher is the newer.
    ids = {time: max(ours.get(time, 0), theirs.get(time, 0)) for time in ours | theirs}
    claims = sorted(ids.values())
    first_clash = next((claim for claim, following in pairwise(claims) if claim == following), None)
    if first_clash is not None:
        previous, unused = 0, count(claims[-1] + 1)
        for time in sorted(time for time in ids if ids[time] >= first_clash):
            previous = ids[time] = ids[time] if ids[time] > previous else next(unused)
    return ids


def _add_batches(
    connection: DuckDBPyConnection, table: KeptTable, copy: Copy, ids: dict[int, int], new: dict[int, int]
) -> None:
    if table.kept_by == "build_id":
        rows = f"from {copy[table.name]} where build_id::integer in {list(new)}"
    else:
        rows = _batches_only_in(table, copy, stored_copy())
    values = {name: identifier(name) for name in connection.sql(rows).columns if name in table.column_types}
    if "build_id" in values:
        values["build_id"] = _renumbered(ids)
    names = ", ".join(map(identifier, values))
    connection.execute(f"insert into {table.stored} ({names}) select {', '.join(values.values())} {rows}")


def _batches_only_in(table: KeptTable, copy: Copy, other: Copy) -> str:
    batch = f"cast({identifier(table.kept_by)} as {table.column_types[table.kept_by]})"
    unknown = f"where {batch} not in (select {batch} from {other[table.name]})" if table.name in other else ""
    return f"from {copy[table.name]} {unknown}"


def _renumbered(ids: dict[int, int]) -> str:
    cases = " ".join(f"when {old} then {new}" for old, new in ids.items() if old != new)
    return f"case build_id::integer {cases} else build_id::integer end" if cases else "build_id"
