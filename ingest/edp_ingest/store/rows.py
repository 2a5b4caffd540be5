"""Putting a file's rows into `loaded` and taking them out, so that each key has one current row."""

from dataclasses import dataclass, field

from duckdb import DuckDBPyConnection

from edp_ingest.spec.reading import Batch
from edp_ingest.spec.tables import STORED, Kind, Table
from edp_ingest.store.opening import scalar
from edp_ingest.store.report import Counts
from edp_ingest.store.schema import PACKED, RANK, packed


@dataclass
class Outcome:
    counts: Counts
    disagreements: list[str] = field(default_factory=list)
    """Where other rows give different values for the same keys, and which are used."""
    renamings: list[str] = field(default_factory=list)


def add_rows(
    connection: DuckDBPyConnection, batch: Batch, file_id: int, earlier_ids: list[int], load_order: int
) -> Outcome:
    """Store a batch. Its rows take the place of those with the same key in earlier versions of the file."""
    table = STORED[batch.table]
    if not batch.rows.num_rows:
        return Outcome(Counts())
    stored, own = f"loaded.{table.name}", among(earlier_ids)
    has_aliases = (
        table.has_firm
        and "firm_id" in batch.rows.column_names
        and scalar(connection, "select count(*) > 0 from loaded.firm_ids")
    )
    connection.register("batch", batch.rows)
    incoming = _incoming(table, batch, file_id, load_order, has_aliases=has_aliases)
    has_rivals = _find_rivals(connection, table, incoming, own)
    if has_rivals and earlier_ids:
        incoming = _keeping_ages(connection, table, incoming, own)
    if has_rivals or earlier_ids:
        outcome = _compare(connection, table, incoming, own)
    else:
        outcome = Outcome(Counts(added=batch.rows.num_rows))
    if earlier_ids:
        connection.execute(
            f"""delete from {stored} as old
            where {own} and exists (from ({incoming}) as new where {_same_key(table, "old", "new")})"""
        )
    connection.execute(f"insert into {stored} by name {incoming}")
    connection.unregister("batch")
    if has_rivals:
        settle(connection, table, "from rivals")
    if has_aliases:
        _settle_renamed(connection, table, file_id, outcome)
    return outcome


def remove_rows(connection: DuckDBPyConnection, table: Table, file_ids: list[int]) -> Counts:
    """Delete the rows of some files, and let those that they had replaced count again."""
    theirs = f"from loaded.{table.name} where {among(file_ids)}"
    removed = scalar(connection, f"select count(*) {theirs}")
    if not removed:
        return Counts()
    connection.execute(
        f"""create or replace temp table uncovered as
        select {", ".join(table.key)} from loaded.{table.name} as hidden
        semi join ({theirs} and is_current) as gone on {_same_key(table, "hidden", "gone")}
        where not is_current"""
    )
    connection.execute(f"delete {theirs}")
    return Counts(removed=removed, restored=settle(connection, table, "from uncovered"))


def settle(connection: DuckDBPyConnection, table: Table, keys: str) -> int:
    """Mark the winner of each key that a query gives, and return how many rows changed state."""
    return scalar(
        connection,
        f"""update loaded.{table.name} as target set is_current = ranked.wins
        from (
            select
                stored.rowid as row_id,
                is_current,
                row_number() over (partition by {", ".join(table.key)} order by {RANK}) = 1 as wins
            from loaded.{table.name} as stored
            semi join ({keys}) as touched on {_same_key(table, "stored", "touched")}
            qualify wins <> is_current
        ) as ranked
        where target.rowid = ranked.row_id""",
    )


def among(file_ids: list[int]) -> str:
    return f"file_id in ({', '.join(map(str, file_ids))})" if file_ids else "false"


def _same_key(table: Table, left: str, right: str) -> str:
    return " and ".join(
        f"{left}.{column} {'=' if column in table.required else 'is not distinct from'} {right}.{column}"
        for column in table.key
    )


def _digest(table: Table, row: str) -> str:
    # A later download is adjusted through a later day on every row; that alone is no new value.
    columns = [f"{row}.{column}" for column in table.values if not column.endswith("_adjusted_through")]
    return f"hash({', '.join(columns)})"


def _incoming(table: Table, batch: Batch, file_id: int, load_order: int, *, has_aliases: bool) -> str:
    """A query for the batch in the shape of the stored table."""
    given = {name: f"batch.{name}" for name in batch.rows.column_names}
    for name in (name for name, kind in table.columns.items() if kind is Kind.FLAG):
        given[name] = f"coalesce({given.get(name, 'null')}, false)"
    columns = {
        name: f"cast({given.get(name, 'null')} as {kind.sql_type})" for name, kind in table.columns.items()
    }
    columns |= {name: packed(value) for name, value in columns.items() if (table.name, name) in PACKED}
    source = "batch"
    if has_aliases:
        source += f" left join loaded.firm_ids as ids on {columns['firm_id']} = ids.alias"
        columns |= {"firm_id": f"coalesce(ids.firm_id, {columns['firm_id']})", "written_id": "ids.alias"}
    columns |= {
        "file_id": str(file_id),
        "line": "batch.line",
        "precedence": str(batch.precedence.value),
        "load_order": str(load_order),
        "is_current": "true",
    }
    return f"select {', '.join(f'{value} as {name}' for name, value in columns.items())} from {source}"


def _find_rivals(connection: DuckDBPyConnection, table: Table, incoming: str, own: str) -> bool:
    """Gather the batch's keys that other files also give."""
    others = f"from loaded.{table.name} where not {own}"
    return scalar(connection, f"select exists ({others})") and bool(
        scalar(
            connection,
            f"""create or replace temp table rivals as
            select {", ".join(table.key)} from ({others}) as stored
            semi join ({incoming}) as new on {_same_key(table, "stored", "new")}""",
        )
    )


def _keeping_ages(connection: DuckDBPyConnection, table: Table, incoming: str, own: str) -> str:
    """The batch, where a contested row that the file already had keeps its age.

    Otherwise appending a day to a long history would undo every correction made to it from another file.
    """
    key = ", ".join(table.key)
    connection.execute(
        f"""create or replace temp table ages as
        select {key}, {_digest(table, "old")} as digest, load_order from loaded.{table.name} as old
        semi join rivals on {_same_key(table, "old", "rivals")}
        where {own}
        qualify row_number() over (partition by {key} order by {RANK}) = 1"""
    )
    return f"""
        select new.* replace (
            if(ages.digest = {_digest(table, "new")}, ages.load_order, new.load_order) as load_order
        )
        from ({incoming}) as new left join ages on {_same_key(table, "new", "ages")}"""


def _compare(connection: DuckDBPyConnection, table: Table, incoming: str, own: str) -> Outcome:
    """Set the batch against the rows that are current before it."""
    key = ", ".join(table.key)
    compared = connection.execute(
        f"""with new as (
            select {key}, {_digest(table, "given")} as digest, precedence, load_order
            from ({incoming}) as given
        ),
        old as (
            select {key}, {_digest(table, "given")} as digest, precedence, load_order, file_id
            from loaded.{table.name} as given where is_current
        ),
        fates as (
            select
                case
                    when file_id is null then 'added'
                    when new.digest = old.digest then 'unchanged'
                    when {own} or (new.precedence, new.load_order) > (old.precedence, old.load_order)
                        then 'replaced'
                    else 'outranked'
                end as fate,
                file_id,
                count(*) as count
            from new left join old on {_same_key(table, "new", "old")}
            group by all
        )
        select fate, if({own}, null, name), count from fates left join loaded.files using (file_id)
        order by all"""
    ).fetchall()
    outcome = Outcome(Counts())
    for fate, other_file, count in compared:
        setattr(outcome.counts, fate, getattr(outcome.counts, fate) + count)
        if other_file is not None and fate != "unchanged":
            winner = "this file's" if fate == "replaced" else "that file's"
            outcome.disagreements.append(
                f"{count:,} {table.name} row(s) differ from those of {other_file}; {winner} are used"
            )
    return outcome


def _settle_renamed(connection: DuckDBPyConnection, table: Table, file_id: int, outcome: Outcome) -> None:
    """Two ids in one file may be one firm."""
    renamed = f"from loaded.{table.name} where file_id = {file_id} and written_id is not null"
    summary = f"select count(*), min(written_id || ' to ' || firm_id) {renamed}"
    count, example = connection.execute(summary).fetchall()[0]
    if count:
        outcome.renamings.append(f"{count:,} {table.name} row(s) renamed by aliases, such as {example}")
        if settle(connection, table, renamed):
            outcome.disagreements.append(
                f"it has {table.name} rows for one key under two ids of one firm; the later line is used"
            )
