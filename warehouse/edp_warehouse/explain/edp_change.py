"""How much of the last month's change in merton's EDP came from each input."""

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import Record, records
from edp_warehouse.database.routines import has_routines, routine
from edp_warehouse.terminal.text_table import text_table

_PARTS = ("price", "volatility", "liabilities", "rates")


def last_months_change(marts: DuckDBPyConnection, day: Record) -> str:
    if not has_routines(marts):
        return ""
    change = routine(marts, "edp_change", "select $1 as firm_id, $2 as date")
    found = records(
        marts, f"select date_before as date, unnest(parts) from {change}", [day["firm_id"], day["date"]]
    )
    if not found or found[0]["price"] is None:
        return "The last month's change cannot be split: that needs a result now and one a month before."
    parts = {part: found[0][part] for part in _PARTS}
    table = [[name, f"{100 * part:+.3g}"] for name, part in [*parts.items(), ("total", sum(parts.values()))]]
    heading = f"Change since {found[0]['date']} in merton's EDP (normal distribution, no dividends)\n"
    return heading + text_table(["from", "percentage points"], table, (1,))
