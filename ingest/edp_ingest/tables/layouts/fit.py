"""Which input tables a header has the columns for."""

import re
from collections.abc import Collection

from edp_ingest.parsing.numbers import parse_number
from edp_ingest.spec.tables import FIGURES, TABLES, Table
from edp_ingest.tables.layouts.firm_names import has_firm
from edp_ingest.tables.layouts.headers import Header, figure_named, match_columns
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.stated_day import stated_day
from edp_ingest.tables.layouts.statements import liabilities_recipes
from edp_ingest.tables.layouts.synonyms import BOND_NAMES, TELLING_NAMES

PRICES, STATEMENTS = TABLES["prices"], TABLES["statements"]

_ROWS_LOOKED_AT = 20
_OF_A_BOND = re.compile(r"coupon|matur|\bface\b|\bpar\b|clean|^yield|amount.outstanding", re.IGNORECASE)
_NOT_OF_A_BALANCE_SHEET = {"net_income", "net_loss", "shares_outstanding", "cash", "reserves"}
_IN_LISTS_OF_FIRMS_TOO = {"firm_id", "currency", "shares_outstanding", "period_end"}


def given_columns(source: Source, table: Table, header: Header) -> set[str]:
    return {*match_columns(table, header, source.mapping), *source.mapping.constants}


def lacking(source: Source, table: Table, header: Header) -> list[str]:
    """Required columns that the sheet neither has nor can do without."""
    given = given_columns(source, table, header)
    excused = set()
    if table.name not in ("firms", "aliases") and has_firm(source):
        excused.add("firm_id")
    if table.name in FIGURES and _does_without_main_column(source, table, header, given):
        excused.add(table.required[-1])
    if table.name in FIGURES and is_textbook(source, header):
        excused |= {"date", "period_end"}
    if table.name in FIGURES and is_snapshot(source, header):
        excused |= {"date", "period_end"}
    if table.name == "exposures" and "date" not in given and stated_day(source, header.position):
        excused.add("date")
    if table.name == "yield_curve" and is_one_rate(source, header):
        excused.add("tenor_years")
    return [column for column in table.required if column not in given | excused]


def _does_without_main_column(source: Source, table: Table, header: Header, given: set[str]) -> bool:
    numbers = {column for column in given if column in table.readable and table.readable[column].is_number}
    if source.completes_others:
        return bool(numbers)
    # With a column of numbers that we do not know, the main one may be there under a strange name.
    matches = (match_columns(each, header, source.mapping).values() for each in (table, TABLES["firms"]))
    known = {match.index for columns in matches for tied in columns for match in tied}
    is_all_there_is = bool(numbers) and len(known) >= sum(map(bool, header.labels))
    is_companion = (
        bool(numbers) and _are_words(source, header, known) and source.document.stem.casefold() != table.name
    )
    if table is PRICES:
        if numbers <= {"adj_close", "volume"}:  # as likely a price file that lacks its closes
            return is_companion and figure_named(source.sheet.title or source.document.stem) is not None
        return "market_cap" in given or is_companion or ("shares_outstanding" in given and is_all_there_is)
    is_income = bool(numbers & {"net_income", "net_loss"}) and numbers <= _NOT_OF_A_BALANCE_SHEET
    return bool(liabilities_recipes(given)) or is_income or (is_companion and numbers <= set(table.figures))


def _are_words(source: Source, header: Header, known: set[int]) -> bool:
    """Whether the labelled columns but the `known` ones hold no number."""
    others = [index for index, label in enumerate(header.labels) if label and index not in known]
    rows = [row.cells for row in source.sheet.head[header.position + 1 :][:_ROWS_LOOKED_AT]]
    cells = (cell for row in rows for index in others for cell in row[index : index + 1])
    return not others or (bool(rows) and not any(map(parse_number, cells)))


def is_snapshot(source: Source, header: Header) -> bool:
    """A screener's row for each firm, with its value and its debt, dated by its title or its name."""
    matches = match_columns(PRICES, header, source.mapping)
    if "date" in matches or "firm_id" not in matches or not has_value_and_debt(source, header):
        return False
    place = matches["firm_id"][0].index
    ids = [row.cells[place] for row in source.sheet.head[header.position + 1 :] if row.cells[place:]]
    return len(set(ids)) == len(ids) > 0 and stated_day(source, header.position) is not None


def is_one_rate(source: Source, header: Header) -> bool:
    matches = match_columns(PRICES, header, source.mapping)
    return matches.keys() - {"currency"} == {"date", "risk_free_rate_pct"} and len(matches) == len(
        header.labels
    )


def has_value_and_debt(source: Source, header: Header) -> bool:
    market, books = given_columns(source, PRICES, header), given_columns(source, STATEMENTS, header)
    return bool(market & {"close", "market_cap"}) and _has_liabilities(books)


def is_textbook(source: Source, header: Header) -> bool:
    """Whether one row holds all that the model needs of a firm: its value, its debt and its volatility."""
    return "equity_vol_pct" in given_columns(source, PRICES, header) and has_value_and_debt(source, header)


def _has_liabilities(given: Collection[str]) -> bool:
    return "total_liabilities" in given or bool(liabilities_recipes(given))


def is_bond_list(header: Header) -> bool:
    """Bonds too have an issuer, a date and a price."""
    if header.find(*BOND_NAMES) is not None:
        return True
    is_security = header.find("isin", "cusip") is not None and header.find("close") is None
    return is_security and any(_OF_A_BOND.search(label) for label in header.labels)


def companions(source: Source, named: Table, header: Header) -> list[Table]:
    """The named table, and any that its sheet plainly feeds as well."""
    if named not in (PRICES, STATEMENTS) or source.mapping.table:
        return [named]
    if is_snapshot(source, header):
        return fitting_tables(source, header)
    has_total = named is PRICES and "total_liabilities" in given_columns(source, STATEMENTS, header)
    return [PRICES, STATEMENTS] if has_total or is_textbook(source, header) else [named]


def fitting_tables(source: Source, header: Header) -> list[Table]:
    fitting = [table for table in TABLES.values() if _fits(source, table, header)]
    if is_snapshot(source, header):
        return [table for table in (TABLES["firms"], PRICES, STATEMENTS) if table in fitting]
    if is_one_rate(source, header):
        return [TABLES["yield_curve"]]
    for telling in ("exposures", "bond_quotes"):  # which have a firm, a date, and more that others have
        if TABLES[telling] in fitting:
            return [TABLES[telling]]
    if len(fitting) > 1 and not _has_liabilities(given_columns(source, STATEMENTS, header)):
        fitting = [table for table in fitting if table is not STATEMENTS or PRICES not in fitting]
    return [table for table in fitting if table.name != "firms" or len(fitting) == 1]


def _fits(source: Source, table: Table, header: Header) -> bool:
    matched = match_columns(table, header, source.mapping)
    if lacking(source, table, header) or (table is PRICES and is_bond_list(header)):
        return False
    if "firm_id" in table.required and "firm_id" not in matched and table not in (PRICES, STATEMENTS):
        return False
    if table.name in TELLING_NAMES:
        is_told = header.find(*TELLING_NAMES[table.name]) is not None
        return is_told or (len(matched) == len(header.labels) == 3 and header.find(*table.values) is not None)
    if table.name in ("firms", "bonds"):
        books = given_columns(source, STATEMENTS, header)
        is_dated = "date" in given_columns(source, PRICES, header) or (
            "period_end" in books and bool(books - _IN_LISTS_OF_FIRMS_TOO)
        )
        if is_snapshot(source, header):
            return bool(matched.keys() & {"name", "industry"})
        return len(matched) > 1 and not is_dated and header.find("alias") is None
    return True
