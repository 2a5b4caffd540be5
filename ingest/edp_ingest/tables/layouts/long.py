"""A user's table with a row for each key."""

import json
import re
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body
from edp_ingest.parsing.text import fold, parse_text, tidy
from edp_ingest.spec.tables import TABLES, Kind, Table
from edp_ingest.tables.layouts import loans, statements
from edp_ingest.tables.layouts.checks import check_unused, checked_statements
from edp_ingest.tables.layouts.columns import replaced
from edp_ingest.tables.layouts.currencies import with_cell_currencies, with_price_currency
from edp_ingest.tables.layouts.fields import map_text
from edp_ingest.tables.layouts.finishing import hand_over, with_constants
from edp_ingest.tables.layouts.firm_names import firm_of
from edp_ingest.tables.layouts.grid import cut_rows
from edp_ingest.tables.layouts.headers import Header, Match, match_columns
from edp_ingest.tables.layouts.matching import chosen_columns, column_of
from edp_ingest.tables.layouts.minor_units import by_currency
from edp_ingest.tables.layouts.number_columns import Field
from edp_ingest.tables.layouts.scales import unit_columns, units_in_rows
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.stated_day import stated_day
from edp_ingest.tables.layouts.typed_rows import kind_in_file, parse_chosen


def read_long(source: Source, table: Table, header: Header) -> None:
    """The header must have what the table needs; see `fit.lacking`."""
    chosen = chosen_columns(source, table, header)
    matches = chosen.matches
    factor = _factor_field(source, header) if table.name == "prices" else {}
    used = {place.index for place in matches.values()} | {field.index for field in factor.values()}
    used |= {
        match.index for columns in _other_tables(source, table, header).values() for match in columns.values()
    }
    others = {index: label for index, label in enumerate(header.labels) if label and index not in used}
    kinds = {match.index: kind_in_file(table, column) for column, match in matches.items()}
    kinds |= {field.index: field.kind for field in factor.values()}
    if table.name == "firms":
        kinds |= dict.fromkeys(others, Kind.TEXT)
    in_rows = unit_columns(header) if any(kind.is_number for kind in kinds.values()) else []
    kinds = dict.fromkeys(in_rows, Kind.TEXT) | kinds
    dated = [column for column in table.required if table.columns[column] is Kind.DATE]
    anchor = next(matches[column].index for column in (*dated, *table.columns) if column in matches)
    grid = cut_rows(source, header, kinds, anchor)
    if "period_end" in matches:
        period, quarter = matches["period_end"].index, matches.pop("quarter", None)
        statements.spell_out_periods(
            grid.body, period, header.labels[period], quarter.index if quarter else None
        )
    grid.remarks += units_in_rows(source, grid.body, in_rows)

    rows, currency = parse_chosen(source, table, header, grid, chosen, factor)
    labels = {column: header.labels[match.index] for column, match in matches.items()}
    if table.name == "firms":
        rows = rows.append_column("attributes", _attributes(grid.body, others))
    elif others:
        source.reading.note(f"columns not used: {', '.join(others.values())[:200]}")
    constants = _implied_constants(source, table, header, matches) | source.mapping.constants
    if "currency" in table.values and currency and "currency" not in matches:
        constants.setdefault("currency", currency)
    _say_what_was_assumed(source, header, labels)
    check_unused(source, table, header, list(others.values()), {*matches, *constants})
    rows = with_constants(source, table, rows, constants)
    if table.name == "statements":
        rows = _completed_statements(source, header, matches, rows)
    elif table.name == "exposures":
        rows = with_cell_currencies(source, loans.completed(source, rows, labels), grid.body, matches, labels)
    elif len(source.feeds) > 1 and table.name != "firms":
        rows = _without_empty_rows(source, table, rows)
    if table.name == "prices":
        rows = _in_main_units(source, header, grid.body, matches, rows)
    has_unit = header.find("currency", "crncy", "通貨") in in_rows or _names_unit(matches)
    hand_over(source, table, rows, labels, has_price_unit=has_unit)


def _in_main_units(
    source: Source, header: Header, body: Body, matches: dict[str, Match], rows: pa.Table
) -> pa.Table:
    currency = header.find("currency", "crncy", "通貨")
    if currency in body.columns and currency is not None and source.mapping.minor_units is None:
        rows = by_currency(source, rows, map_text(body.columns[currency], tidy))
    if "close" in matches and "currency" not in rows.column_names:
        rows = with_price_currency(
            rows, body.columns[matches["close"].index], header.labels[matches["close"].index]
        )
    return rows


def _names_unit(matches: dict[str, Match]) -> bool:
    return "close" in matches and matches["close"].unit is not None


def _other_tables(source: Source, table: Table, header: Header) -> dict[str, dict[str, Match]]:
    """The columns of the other tables that the sheet feeds."""
    return {
        name: {column: tied[0] for column, tied in match_columns(TABLES[name], header, mapping).items()}
        for name, mapping in source.feeds.items()
        if name != table.name
    }


def _implied_constants(
    source: Source, table: Table, header: Header, matches: dict[str, Match]
) -> dict[str, str]:
    lacking = set(table.required) - matches.keys() - source.mapping.constants.keys()
    implied = {"firm_id": firm_of(source, header.line)} if "firm_id" in lacking else {}
    for column in lacking & {"date", "period_end"}:
        implied[column] = _day_of_undated_rows(source, header)
    if "tenor_years" in lacking:
        source.reading.note("the one rate serves for every tenor")
        implied["tenor_years"] = "1"
    return implied


def _day_of_undated_rows(source: Source, header: Header) -> str:
    if stated := stated_day(source, header.position):
        source.reading.note(f"rows dated {stated.text}, from the title or the name")
        return stated.text
    day = date.fromtimestamp(source.document.path.stat().st_mtime)
    if not any(finding.code == "date_assumed" for finding in source.reading.findings):
        source.reading.find("date_assumed", header.line, dated=day)
    return day.isoformat()


def _without_empty_rows(source: Source, table: Table, rows: pa.Table) -> pa.Table:
    """In a sheet that feeds several tables, a row need not have something for each."""
    is_filled = pa.chunked_array([np.zeros(len(rows), dtype=bool)])
    for column in set(table.readable) & set(rows.column_names) - {*table.key, "currency"}:
        is_filled = pc.or_(is_filled, pc.is_valid(rows[column]))
    kept = rows.filter(is_filled)
    if len(kept) < len(rows):
        source.reading.note(f"{len(rows) - len(kept):,} row(s) have nothing for {table.name}")
    return kept


def _completed_statements(
    source: Source, header: Header, matches: dict[str, Match], rows: pa.Table
) -> pa.Table:
    if len(source.feeds) > 1:
        rows = _without_empty_rows(source, TABLES["statements"], rows)
    prices = _other_tables(source, TABLES["statements"], header).get("prices")
    if prices is not None and "available_on" not in rows.column_names:
        days = (prices.get("date"), matches.get("period_end"))
        if len({match and match.index for match in days}) == 1:
            rows = replaced(rows, "available_on", rows["period_end"])
            source.reading.find("known_on_price_date", header.line)
    rows = statements.with_sums(rows)
    if source.is_reshaped:
        rows = statements.with_credits_positive(rows)
    given = set(rows.column_names)
    if "total_liabilities" in given:
        rows = checked_statements(source, rows)
    elif statements.liabilities_recipes(rows.column_names):
        rows = statements.with_liabilities(source, rows)
    if statements.has_all_liabilities(given) and "total_assets" not in given:
        rows = statements.with_assets(source, rows)
    if "net_income" in rows.column_names:
        label = header.labels[matches["net_income"].index] if "net_income" in matches else ""
        is_trailing = re.search("trail|ttm", f"{label} {source.document.stem}", re.IGNORECASE)
        is_export = source.vendor or source.is_reshaped or "total_liabilities" not in rows.column_names
        if (is_export and not is_trailing) or "period_type" in rows.column_names:
            rows = statements.with_annual_income_only(source, rows)
    if source.vendor and source.vendor.restates_shares and "shares_outstanding" in rows.column_names:
        saved = date.fromtimestamp(source.document.path.stat().st_mtime)
        if pc.any(pc.greater(rows["period_end"], saved)).as_py():  # some ways of copying reset the time
            saved = date.today()
        rows = rows.append_column(
            "shares_adjusted_through", pc.if_else(pc.is_valid(rows["shares_outstanding"]), saved, None)
        )
    return rows


def _say_what_was_assumed(source: Source, header: Header, labels: dict[str, str]) -> None:
    if renamed := [
        f"{column_of(column)} {'plus' if '+' in column else 'from'} {label}"
        for column, label in labels.items()
        if fold(label) != fold(column)
    ]:
        source.reading.note(", ".join(renamed))
    is_like_yahoo = labels.get("adj_close") == "Adj Close" and header.find("Open") is not None
    if is_like_yahoo and source.mapping.split_adjusted is None:
        source.reading.find("close_basis_assumed", header.line)


def _factor_field(source: Source, header: Header) -> dict[str, Field]:
    label = source.mapping.adjustment_factor
    if label is None:
        return {}
    index = header.find(label)
    if index is None:
        raise source.refuse(header.line, f"the mapping's adjustment_factor {label!r} is no column of it.")
    return {"adjustment_factor": Field(index, Kind.RATIO)}


def _attributes(body: Body, labels: dict[int, str]) -> pa.Array:
    every_row = np.arange(len(body.lines))
    # In lower case, so that Region in one file and REGION in another are one attribute.
    columns = {label.lower(): body.columns[index].texts(every_row) for index, label in labels.items()}
    objects = (
        {label: value for label, texts in columns.items() if (value := parse_text(texts[row])) is not None}
        for row in every_row
    )
    return pa.array([json.dumps(values, ensure_ascii=False) for values in objects], pa.string())
