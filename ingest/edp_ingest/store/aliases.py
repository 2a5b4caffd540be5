"""One id for each firm, whatever its files call it."""

import pyarrow as pa
from duckdb import DuckDBPyConnection

from edp_ingest.spec.errors import refusal
from edp_ingest.spec.reading import Precedence
from edp_ingest.spec.tables import STORED
from edp_ingest.store.opening import scalar
from edp_ingest.store.rows import settle


def apply_aliases(connection: DuckDBPyConnection) -> list[str]:
    """Bring stored firm ids in line with the current aliases, and say which rows that renamed."""
    resolved = _resolve(connection)
    before = dict(connection.execute("select alias, firm_id from loaded.firm_ids").fetchall())
    changed = [alias for alias in resolved.keys() | before.keys() if resolved.get(alias) != before.get(alias)]
    if not changed:
        return []
    targets = pa.array([resolved.get(alias) for alias in changed], pa.string())
    previous = [before.get(alias, alias) for alias in changed]
    connection.register("changes", pa.table({"alias": changed, "target": targets, "previous": previous}))
    connection.execute("delete from loaded.firm_ids where alias in (select alias from changes)")
    connection.execute(
        "insert into loaded.firm_ids select alias, target from changes where target is not null"
    )
    notes = []
    for table in (table for table in STORED.values() if table.has_firm):
        stored = f"loaded.{table.name}"
        # The first condition lets DuckDB skip most of a long table.
        matches = "firm_id = previous and coalesce(written_id, firm_id) = alias"
        moves = connection.execute(
            f"""select firm_id, coalesce(target, alias) from {stored} join changes on {matches}
            group by all order by all"""
        ).fetchall()
        if not moves:
            continue
        count = scalar(
            connection,
            f"""update {stored}
            set firm_id = coalesce(target, alias), written_id = case when target is not null then alias end
            from changes where {matches}""",
        )
        if "firm_id" in table.key:
            connection.register("moved", pa.table({"firm_id": [firm for move in moves for firm in move]}))
            settle(connection, table, f"from {stored} where firm_id in (from moved)")
        notes.append(f"{count:,} stored {table.name} rows renamed, such as {moves[0][0]} to {moves[0][1]}")
    return notes


def _resolve(connection: DuckDBPyConnection) -> dict[str, str]:
    """Follow each alias to the end of its chain."""
    rows = connection.execute(
        "select alias, firm_id, precedence, file_id, line from loaded.aliases where is_current and "
        "firm_id is not null"
    ).fetchall()
    # An id that the user's own table calls a firm's id stays one, whatever a public list says.
    chosen = {firm_id for _, firm_id, precedence, *_ in rows if precedence == Precedence.USUAL}
    steps = {
        alias: (firm_id, file_id, line)
        for alias, firm_id, precedence, file_id, line in rows
        if alias != firm_id and (precedence == Precedence.USUAL or alias not in chosen)
    }
    resolved: dict[str, str] = {}
    for alias, (firm_id, file_id, line) in steps.items():
        chain = [alias]
        while firm_id in steps:
            if firm_id in chain:
                name = scalar(connection, "select name from loaded.files where file_id = ?", file_id)
                circle = " -> ".join([*chain, firm_id])
                raise refusal(name, line, f"the aliases go round in a circle ({circle}). Remove one of them.")
            chain.append(firm_id)
            firm_id = steps[firm_id][0]
        resolved[alias] = firm_id
    return resolved
