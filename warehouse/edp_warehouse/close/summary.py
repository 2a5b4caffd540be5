"""What `edp close` prints."""

import datetime as dt

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import records
from edp_warehouse.pipeline.loan_summary import left_out_line, stage_table
from edp_warehouse.terminal.number_text import money
from edp_warehouse.terminal.text_table import printable, text_table

_CLOSES = """
    from marts.close_versions where close_date <= ?
    qualify closed_at = max(closed_at) over (partition by close_date)
    order by close_date desc limit 2
"""
_CHANGES = """
    select cause, sum(amount) as change from marts.provision_changes
    where close_date = ? group by cause order by abs(change) desc, cause
"""


def close_summary(marts: DuckDBPyConnection, day: dt.date) -> str:
    close, *earlier = records(marts, _CLOSES, [day])
    lines = [
        printable(f"Closed {day}" + f", in {close['currency']}" * bool(close["currency"])),
        stage_table(marts, f"(from marts.closed_losses where close_date = '{day}')"),
        left_out_line(close, "marts.closed_losses"),
    ]
    for previous in earlier:
        table = [
            [str(previous["close_date"]), money(previous["stage_loss"] or 0)],
            *([cause, money(change)] for cause, change in marts.execute(_CHANGES, [day]).fetchall()),
            [str(day), money(close["stage_loss"] or 0)],
        ]
        lines.append("\nThe change (loan by loan in marts.provision_changes)")
        lines.append(text_table(["cause", "provision"], table, (1,)))
    return "\n".join(filter(None, lines))
