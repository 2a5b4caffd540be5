"""The US Treasury's daily par yield curve."""

import re
from dataclasses import replace

from edp_ingest.parsing.units import units_in
from edp_ingest.sources.curves import labelled_tenors, read_curve
from edp_ingest.tables.layouts.headers import header_with
from edp_ingest.tables.layouts.source import Source

_ALWAYS_QUOTED = ("3 Mo", "6 Mo", "1 Yr", "2 Yr", "3 Yr", "5 Yr", "7 Yr", "10 Yr")


def read(source: Source) -> bool:
    header = header_with(source.sheet, "Date", *_ALWAYS_QUOTED)
    if header is None or header.find("currency") is not None:
        return False
    head = source.sheet.head
    if any(unit.size != 100 for row in head[: header.position] for unit in units_in(" ".join(row.cells))):
        return False
    date_index = header.find("Date") or 0
    # The Treasury writes the month first. A copy that a spreadsheet saved again must show its own order.
    days = [cell for row in head[header.position + 1 :] for cell in row.cells[date_index : date_index + 1]]
    is_as_issued = all(re.fullmatch(r"(0[1-9]|1[0-2])/\d\d/\d{4}", day) for day in days)
    if is_as_issued and source.sheet.separator == ",":
        source = replace(source, mapping=source.mapping.model_copy(update={"date_order": "mdy"}))
    source.reading.read_as = "US Treasury par yields"
    read_curve(source, header, date_index, labelled_tenors(header), "USD")
    return True
