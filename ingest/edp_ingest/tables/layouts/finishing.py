"""What the mapping and the vendor still have to say about a user's rows once they are parsed."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.parsing.text import fold
from edp_ingest.spec.reading import Batch, Precedence, records_batch
from edp_ingest.spec.tables import TABLES, Table
from edp_ingest.tables.layouts.adjustment import mark_adjusted
from edp_ingest.tables.layouts.checks import check_sizes
from edp_ingest.tables.layouts.columns import Distinct, constant, replaced, to_mask
from edp_ingest.tables.layouts.fields import map_text, parse_fields
from edp_ingest.tables.layouts.firm_names import own_ticker
from edp_ingest.tables.layouts.minor_units import by_market
from edp_ingest.tables.layouts.number_columns import Field
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.vendors import TEXTBOOK, VENDORS

_PERIODS_LISTED = 20


def with_constants(source: Source, table: Table, rows: pa.Table, constants: dict[str, str]) -> pa.Table:
    """The rows with these values on each, and with the firm ids as the mapping spells them."""
    mapping = source.mapping
    # Settings are written with a decimal point, whatever the file uses.
    as_setting = replace(source, mapping=mapping.model_copy(update={"decimal": "point"}))
    for column in constants.keys() & table.readable.keys():
        cell = Body(np.array([1]), {0: Cells([pa.chunked_array([[constants[column]]])])})
        value = parse_fields(as_setting, cell, {column: Field(0, table.readable[column])})[column][0].as_py()
        rows = replaced(rows, column, constant(value, len(rows)))
    if "firm_id" in rows.column_names and (mapping.id_prefix or mapping.id_width):
        ids = map_text(
            rows["firm_id"],
            lambda text: mapping.id_prefix + (text.zfill(mapping.id_width) if text.isdigit() else text),
        )
        rows = replaced(rows, "firm_id", ids)
    for column in set(mapping.absolute) & set(rows.column_names):
        rows = replaced(rows, column, pc.abs(rows[column]))
    return rows


def hand_over(
    source: Source, table: Table, rows: pa.Table, labels: dict[str, str], *, has_price_unit: bool
) -> None:
    """Add the rows to the reading. `labels` has the sheet's header of each column, where there is one."""
    reading, vendor = source.reading, source.vendor
    if table.name == "prices":
        rows = _as_prices(source, rows, labels, has_price_unit=has_price_unit)
    if table.name == "default_rates":
        has_horizons = "horizon_years" in rows.column_names
        horizons = rows["horizon_years"] if has_horizons else pa.nulls(len(rows), pa.float64())
        rows = replaced(rows, "horizon_years", pc.fill_null(horizons, 1.0))
    stored = [column for column in rows.column_names if column in (*table.columns, "line")]
    batch = Batch(table.name, rows.select(stored))
    check_sizes(reading, batch)
    reading.batches += _without_empty_periods(source, batch) if table.name == "statements" else [batch]
    names = dict.fromkeys(
        batch.table for batch in reading.batches if batch.table != "aliases" or table.name == "aliases"
    )
    reading.read_as = f"{' and '.join(names)} table{'s' if len(names) > 1 else ''}"
    if vendor and vendor is not TEXTBOOK:
        reading.read_as += f" in the layout of {vendor.name}"
    if table.has_firm and "firm_id" in stored:
        _add_plain_tickers(source, rows)


def _without_empty_periods(source: Source, batch: Batch) -> list[Batch]:
    """An export has a column for each period, whatever it knows of it. Odd figures there only complete others."""
    rows, is_export = batch.rows, source.vendor or source.is_reshaped
    is_filled = np.zeros(len(rows), dtype=bool)
    for column in {"total_liabilities", *TABLES["statements"].figures} & set(rows.column_names):
        # Bookkeeping packages fill the months to come with zeros.
        is_filled |= to_mask(pc.not_equal(rows[column], 0) if is_export else pc.is_valid(rows[column]))
    is_empty = ~is_filled & to_mask(pc.and_(pc.is_valid(rows["firm_id"]), pc.is_valid(rows["period_end"])))
    if "total_liabilities" not in rows.column_names:
        return [Batch(batch.table, rows.filter(~is_empty))]
    for row in rows.filter(is_empty).select(["line", "firm_id", "period_end"]).to_pylist()[:_PERIODS_LISTED]:
        source.reading.find(
            "empty_period" if is_export else "empty_period.own", *row.values(), period=row["period_end"]
        )
    if (n_more := int(is_empty.sum()) - _PERIODS_LISTED) > 0:
        source.reading.find("empty_period.more", count=n_more)
    rows = rows.filter(~is_empty)
    if not is_export or not rows["total_liabilities"].null_count:
        return [Batch(batch.table, rows)]
    has_total = pc.is_valid(rows["total_liabilities"])
    apart = rows.filter(pc.invert(has_total)).drop_columns("total_liabilities")
    return [Batch(batch.table, rows.filter(has_total)), Batch(batch.table, apart)]


def _as_prices(source: Source, rows: pa.Table, labels: dict[str, str], *, has_price_unit: bool) -> pa.Table:
    mapping, vendor = source.mapping, source.vendor
    has_factor = "adjustment_factor" in rows.column_names and "close" in rows.column_names
    if has_factor:
        factor = pc.if_else(pc.greater(rows["adjustment_factor"], 0), rows["adjustment_factor"], None)
        rows = replaced(rows, "adj_close", pc.divide(rows["close"], factor))
    # Such factors hold splits alone, and so by custom do adjusted closes in Japan.
    if has_factor or not labels.get("adj_close", "").isascii():
        rows = rows.append_column("adj_close_lacks_dividends", constant(True, len(rows)))
    # A vendor that adjusts its closes adjusts its share counts too, and their product needs no undoing.
    is_adjusted = (
        vendor is not None
        and fold(labels.get("close", "")) in map(fold, vendor.split_adjusted)
        and "shares_outstanding" not in rows.column_names
    )
    if mapping.split_adjusted or is_adjusted:
        rows = mark_adjusted(source, rows, has_dividends=False)
    if vendor and vendor.currency:
        rows = replaced(rows, "currency", constant(vendor.currency, len(rows)))
    if mapping.minor_units or not (has_price_unit or "close" in mapping.scale):
        ticker = own_ticker(source) if source.reading.own_firm else None
        rows = by_market(source, rows, is_as_quoted=bool(vendor and vendor.split_adjusted), ticker=ticker)
    return rows


def _add_plain_tickers(source: Source, rows: pa.Table) -> None:
    """So that "IBM US Equity" from a terminal joins the IBM of other files."""
    vendor = source.vendor or (VENDORS["Bloomberg"] if source.mapping.table is None else None)
    if vendor is None or vendor.ticker is None or not len(rows):
        return
    line = rows["line"][0].as_py()
    found = filter(None, (re.fullmatch(vendor.ticker, firm) for firm in Distinct(rows["firm_id"]).texts()))
    if aliases := [{"alias": match[0], "firm_id": match[1], "line": line} for match in found]:
        source.reading.batches.append(records_batch("aliases", aliases, Precedence.OFFICIAL))
