"""Deciding which input tables a user's sheet holds, and reading it as those."""

import re
from dataclasses import replace

from edp_ingest.parsing.numbers import parse_number
from edp_ingest.spec.tables import TABLES, Table
from edp_ingest.tables.layouts import fit
from edp_ingest.tables.layouts.headers import Header, find_header, table_named
from edp_ingest.tables.layouts.long import read_long
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.synonyms import RESULT_NAMES
from edp_ingest.tables.layouts.vendors import TEXTBOOK, vendor_of
from edp_ingest.tables.layouts.wide import wide_layout
from edp_ingest.tables.reshaping import plain_tables
from edp_ingest.tables.reshaping.printed.turning import UnclearStatementError

_WITH_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d\d? ?[%KMB]")
_SHARE_A_SHEET = {"firms", "prices", "statements", "spreads", "ratings"}


class NoFitError(Exception):
    """The sheet is none of the input tables as it stands."""

    def __init__(self, source: Source, header: Header | None, named: Table | None, *, is_fault: bool) -> None:
        self.source, self.header, self.named = source, header, named
        self.is_fault = is_fault
        """Whether it was plainly meant as the named table, so that the load must stop."""


def read_own_table(source: Source) -> None:
    """Fill the source's reading, or say there why there is nothing to read, or raise `NoFitError`."""
    try:
        parts = plain_tables(source) or [source]
    except UnclearStatementError as unclear:
        if _named_table(source) == (fit.STATEMENTS, True):
            raise source.refuse(None, f"{unclear}.") from None
        source.reading.skipped = str(unclear)
        return
    misfits = []
    for part in parts:
        try:
            _read_plain_table(part)
        except NoFitError as misfit:
            misfits.append(misfit)
    if len(misfits) == len(parts):
        raise misfits[0]
    for left_out in misfits:
        source.reading.note(f"the part from line {left_out.source.sheet.head[0].line} is no input table")


def _read_plain_table(source: Source) -> None:
    mapping, sheet, reading = source.mapping, source.sheet, source.reading
    named, is_sure = _named_table(source)
    if not sheet.head:
        if named and is_sure and sheet.title is None:
            raise source.refuse(None, "it is empty.")
        reading.skipped, reading.is_skip_expected = "it is empty", True
        return
    header = find_header(sheet, mapping)
    if header is None:
        raise NoFitError(source, None, named, is_fault=is_sure)
    if mapping.table is None and _is_result(header):
        reading.skipped, reading.is_skip_expected = "it holds results of the warehouse", True
        return
    source, header = _as_its_vendors(_with_decimal_mark(source), header)
    if named is fit.PRICES and not mapping.table and fit.is_bond_list(header):
        named, is_sure = None, False

    if named and not fit.lacking(source, named, header) and not _fits_better(source, named, header):
        tables = fit.companions(source, named, header)
    elif wide := wide_layout(source, named, header):
        wide.read()
        return
    else:
        tables = [] if mapping.table else fit.fitting_tables(source, header)
        if is_sure and named and named.name != "firms":
            # A prices file that lacks its dates is a fault, not a list of firms.
            tables = [table for table in tables if "date" in table.key or table is fit.STATEMENTS]
    names = [table.name for table in tables]
    if len(names) > 1 and not _SHARE_A_SHEET.issuperset(names):
        cause = f"its columns fit {' or '.join(names)}. Set `table` for it in [[ingest.files]]."
        raise source.refuse(header.line, cause)
    if not tables:
        is_fault = named is not None and (is_sure or len(fit.lacking(source, named, header)) == 1)
        raise NoFitError(source, header, named, is_fault=is_fault)
    for table in tables:
        read_long(replace(source, feeds=source.feeds or dict.fromkeys(names, mapping)), table, header)


def _with_decimal_mark(source: Source) -> Source:
    """A column that is not read may be the only one to show that the 8.500 beside it is in thousands."""
    cells = [cell for row in source.sheet.head[:10] for cell in row.cells[:20]]
    if source.mapping.decimal or not any(map(_WITH_DECIMAL_COMMA.fullmatch, cells)):
        return source
    if any(number.shows == "point" for number in map(parse_number, cells) if number):
        return source
    return replace(source, mapping=source.mapping.model_copy(update={"decimal": "comma"}))


def _as_its_vendors(source: Source, header: Header) -> tuple[Source, Header]:
    vendor = source.vendor or vendor_of(header.labels)
    if vendor is None or (vendor is TEXTBOOK and not _is_about_market_value(source, header)):
        return source, header
    mapping = source.mapping
    where = {label: value for label, value in vendor.where.items() if header.find(label) is not None}
    usual = {"where": mapping.where or where, "id_width": mapping.id_width or vendor.id_width}
    return replace(source, vendor=vendor, mapping=mapping.model_copy(update=usual)), replace(
        header, vendor=vendor
    )


def _is_about_market_value(source: Source, header: Header) -> bool:
    """Beside a price or total assets, equity is a book value."""
    has_books = "total_assets" in fit.given_columns(source, fit.STATEMENTS, header)
    has_close = "close" in fit.given_columns(source, fit.PRICES, header)
    if header.find("equity", "E") is not None and (has_books or has_close):
        return False
    header = replace(header, vendor=TEXTBOOK)
    is_volatility_alone = len(header.labels) <= 3 and not has_close
    return fit.has_value_and_debt(source, header) or (
        is_volatility_alone and "equity_vol_pct" in fit.given_columns(source, fit.PRICES, header)
    )


def _named_table(source: Source) -> tuple[Table | None, bool]:
    """The table that a mapping or name gives, and whether anything else in such a file is a fault."""
    if source.mapping.table:
        return TABLES[source.mapping.table], True
    if found := table_named(source.sheet.title or ""):
        return TABLES[found[0]], found[1]
    if found := table_named(source.document.stem):
        # A workbook's other sheets and a .txt beside the data may be notes.
        return TABLES[found[0]], found[1] and source.sheet.title is None and source.document.suffix != ".txt"
    return None, False


def _is_result(header: Header) -> bool:
    pairs = (("first_date", "last_date"), ("grade", "default_rate"))
    return header.find(*RESULT_NAMES) is not None or any(set(pair) <= set(header.labels) for pair in pairs)


def _fits_better(source: Source, named: Table, header: Header) -> bool:
    """Any table of firms' figures has all that `firms` needs, as in companies_prices.csv."""
    if named.name != "firms" or source.mapping.table:
        return False
    # A list may give each firm's latest market cap or assets, and is still a list.
    return (
        fit.is_textbook(source, header)
        or fit.is_snapshot(source, header)
        or any(
            table is not named
            and set(table.required) - {"firm_id"} <= fit.given_columns(source, table, header)
            for table in fit.fitting_tables(source, header)
        )
    )
