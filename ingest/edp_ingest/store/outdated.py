"""Rows that were stored by a reader which has been corrected since."""

from edp_ingest.store.counted import finding_columns

# The revision that corrected it, how the file's `read_as` begins, the table that may be wrong, how serious
# that is, and in what way.
_CORRECTED = (
    (
        2,
        "EDINET filing",
        "statements",
        "warning",
        "the date of an amendment, liabilities, debt, cash or shares",
    ),
    (2, "SEC companyfacts", "statements", "warning", "debt or net income"),
    (2, "J-Quants daily", "splits", "warning", "a rights issue taken for a split"),
    (2, "Yahoo Finance", "splits", "warning", "a spin-off taken for a split"),
    (2, "Yahoo Finance", "prices", "warning", "prices in pence or cents, or tickers left out of a workbook"),
    (2, "%Stooq", "prices", "warning", "prices in pence"),
    (3, "prices table", "prices", "info", "a currency left out, bonds taken for shares, or a blanked sheet"),
    (3, "SEC companyfacts", "statements", "info", "no share count for a firm with several classes"),
    (
        3,
        "%statements table",
        "statements",
        "info",
        "one account taken for all cash or debt, or a loss left out",
    ),
    (
        3,
        "exposures table",
        "exposures",
        "info",
        "the amount lent for that owed, or stages and arrears left out",
    ),
)


def _read_before(revision: int, start: str) -> str:
    return f"(readers_revision < {revision} and read_as like '{start}%')"


_READERS = [(2, "firms table"), *((revision, start) for revision, start, *_ in _CORRECTED)]
OUTDATED_FILES = f"from loaded.files where ({' or '.join(_read_before(*reader) for reader in _READERS)})"


def outdated_findings() -> str:
    """A query for one finding a file and firm, or a file where the doubt is slight."""
    return " union all ".join(_outdated_rows(*corrected) for corrected in _CORRECTED)


def _outdated_rows(revision: int, start: str, table: str, severity: str, faults: str) -> str:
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
        where is_current and file_id in (select file_id from loaded.files where {_read_before(revision, start)})
        group by file_id{", firm_id" * by_firm}"""
