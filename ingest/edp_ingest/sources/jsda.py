"""The Japan Securities Dealers Association's reference bond prices (S241231.csv), which have no header."""

import re
from datetime import date

import holidays

from edp_ingest.parsing.dates import parse_date
from edp_ingest.spec.reading import Record, records_batch
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.fields import read_fields
from edp_ingest.tables.layouts.number_columns import Field
from edp_ingest.tables.layouts.source import Source

_FIELDS = {
    "published": Field(0, Kind.DATE),
    "issue_type": Field(1, Kind.TEXT),
    "code": Field(2, Kind.ID),
    "name": Field(3, Kind.TEXT),
    "maturity": Field(4, Kind.TEXT),
    "yield_pct": Field(6, Kind.PERCENT),
    "price": Field(7, Kind.RATIO),
}
_FIXED_RATE_CORPORATE = "40"
_NO_YIELD, _NO_PRICE = 999.999, 999.99
_SUBORDINATED = re.compile(r"劣|\bsub(?:ordinated)?\b", re.IGNORECASE)


def read(source: Source) -> bool:
    if not any(_is_quote(row.cells) for row in source.sheet.head[:3]) or source.sheet.has_fixed_header:
        return False
    rows = read_fields(source, None, _FIELDS).to_pylist()
    exchange = holidays.financial_holidays("XJPX")
    # A file bears the date of the business day after its quotes.
    quoted = {day: exchange.get_nth_working_day(day, -1) for day in {row["published"] for row in rows} if day}
    quotes = [
        _quote(row, quoted.get(row["published"])) for row in rows if row["yield_pct"] not in (None, _NO_YIELD)
    ]
    reading = source.reading
    reading.read_as = "JSDA reference bond prices"
    reading.note("dated the business day before publication, when the quotes were taken")
    unquoted = [row["line"] for row in rows if row["yield_pct"] in (None, _NO_YIELD)]
    reading.flag("no_compound_yield", unquoted)
    if others := [quote["line"] for quote in quotes if quote["firm_id"] is None]:
        reading.find("bond_without_firm", others[0], count=len(others))
    if len(others) < len(quotes):
        reading.note("no amounts outstanding: bonds that the bonds table does not list get equal weights")
    reading.batches.append(records_batch("bond_quotes", quotes))
    return True


def _is_quote(cells: list[str]) -> bool:
    # A spreadsheet strips the zeros from the type and the code.
    shape = r"(?:19|20)\d{6},\d{1,2},[0-9A-Z]{5,9},[^\d].*,\d{8}"
    return len(cells) >= 20 and re.fullmatch(shape, ",".join(cells[:5])) is not None


def _quote(row: Record, day: date | None) -> Record:
    code = row["code"] and row["code"].zfill(9)
    is_senior_corporate = row["issue_type"] == _FIXED_RATE_CORPORATE and not _SUBORDINATED.search(
        row["name"] or ""
    )
    # The last four characters are a listed issuer's security code. No such code starts with 0.
    issuer = code[-4:] if code and is_senior_corporate and code[-4] != "0" else None
    return row | {
        "bond_id": code,
        "date": day,
        "firm_id": issuer,
        "maturity_date": parse_date(row["maturity"] or "").get("ymd"),  # a perpetual bond has none
        "price": None if row["price"] == _NO_PRICE else row["price"],
    }
