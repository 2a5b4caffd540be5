"""A user's table with a row for each key."""

import json
import re
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body
from edp_ingest.parsing.dates import parse_date
from edp_ingest.parsing.text import fold, parse_text, tidy
from edp_ingest.spec.tables import TABLES, Kind, Table
from edp_ingest.tables.layouts import statements
from edp_ingest.tables.layouts.columns import replaced
from edp_ingest.tables.layouts.fields import map_text, parse_fields
from edp_ingest.tables.layouts.finishing import hand_over, with_constants
from edp_ingest.tables.layouts.firm_names import firm_of
from edp_ingest.tables.layouts.grid import cut_rows
from edp_ingest.tables.layouts.headers import Header, Match, match_columns
from edp_ingest.tables.layouts.matching import chosen_columns
from edp_ingest.tables.layouts.minor_units import by_currency
from edp_ingest.tables.layouts.number_columns import Field
from edp_ingest.tables.layouts.scales import Scales, unit_columns, units_in_rows
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.usual_units import usual_scales


def read_long(source: Source, table: Table, header: Header) -> None:
    """The header must have what the table needs; see `fit.lacking`."""
    matches = chosen_columns(source, table, header)
    factor = _factor_field(source, header) if table.name == "prices" else {}
    used = {place.index for place in matches.values()} | {field.index for field in factor.values()}
    used |= {
        match.index for columns in _other_tables(source, table, header).values() for match in columns.values()
    }
    others = {index: label for index, label in enumerate(header.labels) if label and index not in used}
    kinds = {match.index: table.readable[column] for column, match in matches.items()}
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

    scales = Scales(source, header, grid.remarks + units_in_rows(source, grid.body, in_rows))
    factors = scales.of_columns(table.readable, matches, usual_scales(source, table, matches, grid.body))
    fields = {
        column: Field(match.index, table.readable[column], factors.get(column))
        for column, match in matches.items()
    }
    rows = parse_fields(source, grid.body, fields | factor)
    if table.name == "firms":
        rows = rows.append_column("attributes", _attributes(grid.body, others))
    elif others:
        source.reading.note(f"columns not used: {', '.join(others.values())[:200]}")
    constants = _implied_constants(source, table, header, matches) | source.mapping.constants
    if "currency" in table.values and scales.currency and "currency" not in matches:
        constants.setdefault("currency", scales.currency)
    _say_what_was_assumed(source, header, matches)
    rows = with_constants(source, table, rows, constants)
    if table.name == "statements":
        rows = _completed_statements(source, header, matches, rows)
    elif len(source.feeds) > 1:
        rows = _without_empty_rows(source, table, rows)
    currency = header.find("currency", "crncy", "通貨")
    if table.name == "prices" and currency in in_rows and source.mapping.minor_units is None:
        rows = by_currency(source, rows, map_text(grid.body.columns[currency], tidy))
    labels = {column: header.labels[match.index] for column, match in matches.items()}
    hand_over(source, table, rows, labels, has_price_unit=currency in in_rows or _names_unit(matches))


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
        implied[column] = _day_of_undated_rows(source, header).isoformat()
    return implied


def _day_of_undated_rows(source: Source, header: Header) -> date:
    named = re.search(r"\d{4}[-_]?\d\d[-_]?\d\d", source.document.stem)
    if named and (day := parse_date(named[0].replace("_", "-")).get("ymd")):
        source.reading.note(f"rows dated {day}, from the name")
        return day
    day = date.fromtimestamp(source.document.path.stat().st_mtime)
    if not any(finding.code == "date_assumed" for finding in source.reading.findings):
        source.reading.find("date_assumed", header.line, dated=day)
    return day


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
    if "total_liabilities" not in rows.column_names and statements.liabilities_recipes(rows.column_names):
        rows = statements.with_liabilities(source, rows)
    is_export = source.vendor or source.is_reshaped or "total_liabilities" not in rows.column_names
    if is_export and "net_income" in matches:
        is_trailing = re.search(
            "trail|ttm", f"{header.labels[matches['net_income'].index]} {source.document.stem}", re.I
        )
        rows = rows if is_trailing else statements.with_annual_income_only(source, rows)
    return rows


def _say_what_was_assumed(source: Source, header: Header, matches: dict[str, Match]) -> None:
    labels = {column: header.labels[match.index] for column, match in matches.items()}
    if renamed := [
        f"{column} from {label}" for column, label in labels.items() if fold(label) != fold(column)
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
