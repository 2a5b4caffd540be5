"""A firm's loans, each with its stage, the reason for it and its provision."""

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import records
from edp_warehouse.database.routines import has_routines
from edp_warehouse.terminal.number_text import money, percent
from edp_warehouse.terminal.text_table import printable, text_table

_LOANS = """
    from marts.expected_loss where firm_id = ? and exposure_at_default is distinct from 0
    order by stage_loss desc nulls first, exposure_id
"""
_MOST_LOANS = 10


def loans_of(marts: DuckDBPyConnection, firm_id: str) -> str:
    loans = records(marts, _LOANS, [firm_id]) if has_routines(marts) else []
    if not loans:
        return ""
    table = [
        [
            loan["exposure_id"],
            money(loan["exposure_at_default"]),
            percent(loan["origination_pd_1y"]),
            percent(loan["weighted_pd_1y"]),
            str(loan["stage"] or ""),
            loan["stage_reason"] or loan["status"],
            money(loan["stage_loss"]),
        ]
        for loan in loans[:_MOST_LOANS]
    ]
    losses = [loan["stage_loss"] for loan in loans if loan["stage_loss"] is not None]
    table.append([f"all {len(loans):,}", *[""] * 5, money(sum(losses) if losses else None)])
    heading = f"Its loans, in {loans[0]['currency']}" if loans[0]["currency"] else "Its loans"
    header = ["loan", "exposure", "pd when lent", "pd", "stage", "reason", "provision"]
    return f"{printable(heading)}\n{text_table(header, table, (1, 2, 3, 4, 6))}"
