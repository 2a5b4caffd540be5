"""Which input tables a header has the columns for."""

import re
from collections.abc import Collection

from edp_ingest.spec.tables import FIGURES, TABLES, Table
from edp_ingest.tables.layouts.firm_names import has_firm
from edp_ingest.tables.layouts.headers import Header, match_columns
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.statements import liabilities_recipes
from edp_ingest.tables.layouts.synonyms import BOND_NAMES, TELLING_NAMES

PRICES, STATEMENTS = TABLES["prices"], TABLES["statements"]

_OF_A_BOND = re.compile(r"coupon|matur|\bface\b|\bpar\b|clean|^yield|amount.outstanding", re.IGNORECASE)
_NOT_OF_A_BALANCE_SHEET = {"net_income", "shares_outstanding", "cash"}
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
    return [column for column in table.required if column not in given | excused]


def _does_without_main_column(source: Source, table: Table, header: Header, given: set[str]) -> bool:
    numbers = {column for column in given if column in table.readable and table.readable[column].is_number}
    if source.completes_others:
        return bool(numbers)
    if table is PRICES:
        is_all_there_is = len(given & {"firm_id", "date", *numbers}) >= len(header.labels)
        return "market_cap" in given or ("shares_outstanding" in given and is_all_there_is)
    return bool(liabilities_recipes(given)) or (
        "net_income" in numbers and numbers <= _NOT_OF_A_BALANCE_SHEET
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
    has_total = named is PRICES and "total_liabilities" in given_columns(source, STATEMENTS, header)
    return [PRICES, STATEMENTS] if has_total or is_textbook(source, header) else [named]


def fitting_tables(source: Source, header: Header) -> list[Table]:
    fitting = [table for table in TABLES.values() if _fits(source, table, header)]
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
        return len(matched) > 1 and not is_dated and header.find("alias") is None
    return True
