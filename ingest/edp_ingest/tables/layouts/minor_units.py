"""Share prices that are quoted in pence, cents or agorot while the accounts are in the main unit."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.tables.layouts.columns import Distinct, replaced
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.wording import WORDING

# The market as Yahoo, Stooq and Bloomberg name it in a ticker.
_MARKETS = {
    re.compile(r".+(?:\.L|\.UK| LN(?: Equity)?)", re.IGNORECASE): ("pence", 100),
    re.compile(r".+(?:\.JO| SJ(?: Equity)?)", re.IGNORECASE): ("cents", 100),
    re.compile(r".+(?:\.TA| IT(?: Equity)?)", re.IGNORECASE): ("agorot", 100),
    re.compile(r".+(?:\.KW| KK(?: Equity)?)", re.IGNORECASE): ("fils", 1000),
}
_CODES = {"GBp": 100, "GBX": 100, "GBx": 100, "ZAc": 100, "ZAC": 100, "ILA": 100, "ILs": 100, "KWF": 1000}


def by_market(source: Source, rows: pa.Table, *, is_as_quoted: bool, ticker: str | None = None) -> pa.Table:
    """The rows with prices in the main unit, going by each id, or by the file's `ticker` where it has one.

    A vendor's prices are as the market quotes them. A user's own may have been converted, so only get a warning.
    """
    stated = source.mapping.minor_units
    has_currency = "currency" in rows.column_names and rows["currency"].null_count < len(rows)
    if stated is not False and not has_currency and (is_as_quoted or "market_cap" not in rows.column_names):
        rows = _with_markets_currency(rows, ticker, "" if is_as_quoted or stated else "?")
    if stated is False or not {"close", "adj_close"} & set(rows.column_names):
        return rows
    firms = Distinct(rows["firm_id"])
    markets = [_market(firm) or _market(ticker or "") for firm in firms.texts()]
    if stated:
        sizes = [market[1] if market else 1 if any(markets) else 100 for market in markets]
        source.reading.note("prices converted from minor units, as the mapping says")
        return _divided(rows, firms, sizes)
    for firm, market in zip(firms.texts(), markets, strict=True):
        if market and is_as_quoted:
            source.reading.find(
                "price_unit_assumed.divided", None, firm, firm=firm, unit=market[0], divisor=market[1]
            )
        elif market and "market_cap" not in rows.column_names:
            source.reading.find("price_unit_assumed.as_given", None, firm, firm=firm, unit=market[0])
    return _divided(rows, firms, [market[1] if market and is_as_quoted else 1 for market in markets])


def by_currency(source: Source, rows: pa.Table, codes: pa.ChunkedArray) -> pa.Table:
    """The same for a file that gives each row's currency, where GBp is not GBP."""
    currencies = Distinct(codes)
    sizes = [_CODES.get(code, 1) for code in currencies.texts()]
    if max(sizes, default=1) > 1:
        source.reading.note("prices converted from the minor units that the currency column names")
    return _divided(rows, currencies, sizes)


def _with_markets_currency(rows: pa.Table, ticker: str | None, doubt: str) -> pa.Table:
    """A currency marked with ? is never converted. The build only checks that it is the firm's."""
    firms = Distinct(rows["firm_id"])
    suffixes = [(firm if "." in firm else ticker or "").upper().partition(".")[2] for firm in firms.texts()]
    currencies = [(code := WORDING["markets"].get(suffix)) and code + doubt for suffix in suffixes]
    return replaced(rows, "currency", firms.expand_text(currencies)) if any(currencies) else rows


def _market(ticker: str) -> tuple[str, int] | None:
    return next((unit for pattern, unit in _MARKETS.items() if pattern.fullmatch(ticker)), None)


def _divided(rows: pa.Table, groups: Distinct, sizes: list[int]) -> pa.Table:
    if max(sizes, default=1) > 1:
        divisors = pc.fill_null(groups.expand(pa.array(sizes, pa.float64())), 1.0)
        for column in {"close", "adj_close"} & set(rows.column_names):
            rows = replaced(rows, column, pc.divide(rows[column], divisors))
    return rows
