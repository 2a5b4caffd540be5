"""Yahoo Finance's list of one firm's splits, which writes two new shares for one old as 2:1."""

import re

from edp_ingest.sources.splits import splits_batch
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.fields import named_fields, read_fields
from edp_ingest.tables.layouts.firm_names import firm_of
from edp_ingest.tables.layouts.headers import header_with
from edp_ingest.tables.layouts.source import Source

_RATIO = re.compile(r"(\d+(?:\.\d+)?)(?: ?[:/] ?(\d*[1-9]\d*(?:\.\d+)?))?")


def read(source: Source) -> bool:
    header = header_with(source.sheet, "Date", "Stock Splits")
    if header is None or header.find("Close", "Ticker", "Symbol", "firm_id") is not None:
        return False
    fields = named_fields(header, date=(Kind.DATE, "Date"), written=(Kind.TEXT, "StockSplits"))
    firm, splits = firm_of(source, header.line), []
    for row in read_fields(source, header, fields).to_pylist():
        match = _RATIO.fullmatch(row["written"] or "0")
        if match is None:
            raise source.refuse(row["line"], f"{row['written']!r} is not a ratio such as 2:1.")
        if ratio := float(match[1]) / float(match[2] or 1):
            splits.append(row | {"firm_id": firm, "ratio": ratio})
    source.reading.read_as = "Yahoo Finance splits"
    source.reading.batches.append(splits_batch(source.reading, splits))
    return True
