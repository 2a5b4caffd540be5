"""Stooq's daily prices, single or bulk. Its closes are adjusted for splits and dividends."""

import pyarrow.compute as pc

from edp_ingest.spec.reading import Batch
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.adjustment import mark_adjusted
from edp_ingest.tables.layouts.columns import constant, decoded
from edp_ingest.tables.layouts.fields import map_text, named_fields, read_fields
from edp_ingest.tables.layouts.firm_names import firm_of, own_ticker, stooq_firm
from edp_ingest.tables.layouts.headers import header_with, is_bare_quote_header
from edp_ingest.tables.layouts.minor_units import by_market
from edp_ingest.tables.layouts.source import Source


def read(source: Source) -> bool:
    header = header_with(source.sheet, "Date", "Open", "High", "Low", "Close")
    if header is None:
        return False
    is_bulk = header.find("Ticker") is not None and header.find("Per") is not None
    if not is_bulk and not is_bare_quote_header(header):
        return False
    fields = named_fields(
        header,
        date=(Kind.DATE, "Date"),
        close=(Kind.PRICE, "Close"),
        volume=(Kind.SHARES, "Volume Vol"),
        symbol=(Kind.ID, "Ticker"),
        period=(Kind.TEXT, "Per"),
    )
    rows = read_fields(source, header, fields)
    if is_bulk:
        is_daily = set(pc.unique(decoded(rows["period"])).to_pylist()) <= {"D", "d"}
        rows = rows.append_column("firm_id", map_text(rows["symbol"], stooq_firm)).drop_columns(
            ["symbol", "period"]
        )
    else:
        is_daily = not source.document.stem.lower().endswith(("_w", "_m", "_q", "_y"))
        rows = rows.append_column("firm_id", constant(firm_of(source, header.line), len(rows)))
    if not is_daily:
        raise source.refuse(
            header.line, "its prices are not daily, and volatility needs daily ones. Download those."
        )
    source.reading.read_as = "Stooq prices" if is_bulk else "prices in the layout of Stooq and yfinance"
    rows = mark_adjusted(source, rows, has_dividends=True)
    rows = by_market(source, rows, is_as_quoted=True, ticker=None if is_bulk else own_ticker(source))
    source.reading.batches.append(Batch("prices", rows))
    return True
