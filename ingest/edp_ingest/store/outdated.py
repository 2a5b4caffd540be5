"""Rows that were stored by a reader which has been corrected since."""

from edp_ingest.spec.mappings import READERS_REVISION
from edp_ingest.store.counted import finding_columns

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
    return " union all ".join(_outdated_rows(*corrected) for corrected in _CORRECTED)


def _outdated_rows(start: str, table: str, severity: str, faults: str) -> str:
    by_firm = severity == "warning"
    values = {
        "count": "count(*)",
        "first": "min(line)",
        "last": "max(line)",
        "table": f"'{table}'",
        "faults": f"'{faults}'",
    }
    firm = "firm_id" if by_firm else "null"
    return f"""
        select {finding_columns("outdated_reading", firm_id=firm, severity=severity, **values)}
        from loaded.{table}
        where is_current and file_id in (select file_id {OUTDATED_FILES} and read_as like '{start}%')
        group by file_id{", firm_id" * by_firm}"""
