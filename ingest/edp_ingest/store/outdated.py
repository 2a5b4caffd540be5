"""Rows that were stored by a reader which has been corrected since."""

from edp_ingest.spec.mappings import READERS_REVISION

# How the file's `read_as` begins, the table that may be wrong, how serious that is, and in what way.
_CORRECTED = (
    ("EDINET filing", "statements", "warning", "the date of an amendment, liabilities, debt, cash or shares"),
    ("SEC companyfacts", "statements", "warning", "debt or net income"),
    ("J-Quants daily", "splits", "warning", "a rights issue taken for a split"),
    ("Yahoo Finance", "splits", "warning", "a spin-off taken for a split"),
    ("Yahoo Finance", "prices", "warning", "prices in pence or cents, or tickers left out of a workbook"),
    ("%Stooq", "prices", "warning", "prices in pence"),
    ("prices table", "prices", "info", "bonds taken for shares, or one wide sheet blanking another"),
)

OUTDATED_FILES = f"""
    from loaded.files
    where readers_revision < {READERS_REVISION}
        and ({" or ".join(f"read_as like '{start}%'" for start, *_ in _CORRECTED)} or read_as like 'firms table%')"""


def outdated_findings() -> str:
    """A query for one finding a file and firm, or a file where the doubt is slight."""
    return " union all ".join(
        f"""select
            '{severity}' as severity, 'outdated_reading', {"firm_id" if severity == "warning" else "null"},
            null, file_id, min(line),
            count(*) || ' {table} row(s), on lines ' || min(line) || ' to ' || max(line) || ', were read by an '
            || 'earlier release and may be wrong ({faults}). Load the file again, or forget it.'
        from loaded.{table}
        where is_current and file_id in (select file_id {OUTDATED_FILES} and read_as like '{start}%')
        group by file_id{", firm_id" if severity == "warning" else ""}"""
        for start, table, severity, faults in _CORRECTED
    )
