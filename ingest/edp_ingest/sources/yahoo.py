"""Yahoo Finance's download, and yfinance's `history()` and `download()`. Closes are adjusted for splits."""

import math
import re
from datetime import timedelta

import pyarrow as pa

from edp_ingest.parsing.text import fold
from edp_ingest.sources.splits import splits_batch
from edp_ingest.spec.reading import Batch, Precedence, Record, records_batch
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.adjustment import adjustment
from edp_ingest.tables.layouts.fields import named_fields, read_fields
from edp_ingest.tables.layouts.firm_names import firm_of, own_ticker
from edp_ingest.tables.layouts.headers import Header, filled_rightwards, header_with, is_bare_quote_header
from edp_ingest.tables.layouts.minor_units import by_market
from edp_ingest.tables.layouts.number_columns import Field
from edp_ingest.tables.layouts.source import Source

_COLUMNS = {
    "close": (Kind.PRICE, "Close"),
    "adj_close": (Kind.PRICE, "AdjClose"),
    "volume": (Kind.SHARES, "Volume"),
    "ratio": (Kind.RATIO, "StockSplits"),
}
_FIELDS = {
    "open",
    "high",
    "low",
    "close",
    "adjclose",
    "volume",
    "dividends",
    "stocksplits",
    "capitalgains",
    "repaired",
}
_CORNER = {"", "price", "ticker", "attributes", "symbols"}
_ROWS_AROUND_A_SPLIT = 5
_CLEAR_SPLIT, _USUAL_MOVE = math.log(1.4), 0.12


def read(source: Source) -> bool:
    found = _read_download(source) or _read_history(source)
    if found is None:
        return False
    rows, labels = found
    reading = source.reading
    reading.read_as = "Yahoo Finance prices"
    splits = [row for row in rows if row.get("ratio") and row["date"]]
    # By default yfinance folds dividends into Close, and then leaves out Adj Close.
    basis = adjustment(
        source,
        records_batch("prices", rows).rows,
        has_splits="stocksplits" in labels,
        has_dividends="adjclose" not in labels,
    )
    prices = [row | {"is_dividend_adjusted": False} | basis for row in rows]
    for split in splits if basis else ():
        _mend_missed_split(source, split, splits, prices)
    quoted = records_batch("prices", prices).rows
    ticker = None if labels & {"ticker", "symbol"} else own_ticker(source)
    reading.batches.append(Batch("prices", by_market(source, quoted, is_as_quoted=True, ticker=ticker)))
    if splits:
        reading.batches.append(splits_batch(reading, splits))
    first_lines = {row["firm_id"]: row["line"] for row in reversed(rows) if row["firm_id"]}
    if basis and "stocksplits" in labels:
        # The build would otherwise warn that it knows of no split of these firms.
        unclear = {row["firm_id"] for row in rows if row["close"] is not None and row.get("ratio") != 0}
        for firm in sorted(first_lines.keys() - unclear):
            reading.find("no_splits", first_lines[firm], firm)
    if tokyo := [firm for firm in first_lines if re.fullmatch(r"\d[0-9A-Z]{3}\.T", firm)]:
        aliases = [{"alias": firm, "firm_id": firm[:4], "line": first_lines[firm]} for firm in tokyo]
        reading.batches.append(records_batch("aliases", aliases, Precedence.OFFICIAL))
    return True


def _read_history(source: Source) -> tuple[list[Record], set[str]] | None:
    """One header row, and one firm unless a Ticker column was added."""
    header = header_with(source.sheet, "Date", "Open", "Close", ("Adj Close", "Stock Splits"))
    if header is None:
        return None
    labels = set(map(fold, header.labels))
    if not is_bare_quote_header(header) and not ("stocksplits" in labels and labels & {"ticker", "symbol"}):
        return None
    fields = named_fields(header, date=(Kind.DATE, "Date"), firm_id=(Kind.ID, "Ticker Symbol"), **_COLUMNS)
    firm = {} if "firm_id" in fields else {"firm_id": firm_of(source, header.line)}
    return [row | firm for row in read_fields(source, header, fields).to_pylist()], labels


def _read_download(source: Source) -> tuple[list[Record], set[str]] | None:
    """A row of fields and a row of tickers, in either order, above a row that says Date."""
    head = source.sheet.head
    for top in range(min(len(head) - 1, 10)):
        # A workbook merges the upper row's equal cells.
        upper, lower = filled_rightwards(head[top].cells), head[top + 1].cells
        labels, symbols = (upper, lower) if _are_fields(upper) else (lower, upper)
        if _are_fields(labels) and {fold(labels[0]), fold(symbols[0])} <= _CORNER and any(symbols[1:]):
            break
    else:
        return None
    last = (
        top + 2 if len(head) > top + 2 and fold(head[top + 2].cells[0]) in ("date", "datetime") else top + 1
    )
    header = Header(last, head[top].line, labels)
    by_label = {fold(label): (name, kind) for name, (kind, label) in _COLUMNS.items()}
    fields = {"date": Field(0, Kind.DATE)}
    tickers: dict[str, dict[str, str]] = {}
    for index, (label, ticker) in enumerate(zip(labels, symbols, strict=False)):
        if index and fold(label) in by_label:
            name, kind = by_label[fold(label)]
            fields[f"{label} of {ticker}"] = Field(index, kind)
            tickers.setdefault(ticker, {})[name] = f"{label} of {ticker}"
    if not tickers or not all("close" in names for names in tickers.values()):
        return None
    table = read_fields(source, header, fields)
    rows = []
    for ticker, names in tickers.items():
        own = pa.table(
            {name: table[label] for name, label in (names | {"date": "date", "line": "line"}).items()}
        )
        rows += [
            row | {"firm_id": ticker}
            for row in own.to_pylist()
            if row["close"] is not None or len(tickers) == 1
        ]
    if empty := len(table) * len(tickers) - len(rows):
        source.reading.note(f"{empty:,} empty close(s), on days when only other tickers traded, give no row")
    return rows, {"ticker", *map(fold, labels)}


def _are_fields(cells: list[str]) -> bool:
    names = {fold(cell) for cell in cells[1:] if cell}
    return "close" in names and names <= _FIELDS


def _mend_missed_split(source: Source, split: Record, splits: list[Record], rows: list[Record]) -> None:
    """Yahoo sometimes lists a split and leaves the closes before it as traded."""
    firm, ex_date, ratio = split["firm_id"], split["date"], split["ratio"]
    if ratio <= 0 or abs(math.log(ratio)) < _CLEAR_SPLIT:
        return
    own = sorted(
        (row for row in rows if row["firm_id"] == firm and row["date"] and (row["close"] or 0) > 0),
        key=lambda row: row["date"],
    )
    at = sum(row["date"] < ex_date for row in own)
    for position in range(max(1, at - _ROWS_AROUND_A_SPLIT), min(len(own), at + 1)):
        if abs(math.log(own[position - 1]["close"] / own[position]["close"] / ratio)) < _USUAL_MOVE:
            break
    else:
        return
    is_last = not any(other["firm_id"] == firm and other["date"] > ex_date for other in splits)
    for row in own[:position]:
        row["adj_close"] = row.get("adj_close") and row["adj_close"] / ratio
        if is_last:
            row["split_adjusted_through"] = ex_date - timedelta(1)
        else:  # one date cannot say "later splits, but not this one"
            row["close"] /= ratio
    values = {"ratio": f"{ratio:g}", "ex_date": ex_date, "through": own[position - 1]["date"]}
    source.reading.find("source_split_error", own[position]["line"], firm, ex_date, **values)
