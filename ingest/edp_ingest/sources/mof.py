"""Japanese government bond yields from the Ministry of Finance (jgbcm.csv and its English edition)."""

import re

from edp_ingest.parsing.text import tidy
from edp_ingest.sources.curves import labelled_tenors, read_curve
from edp_ingest.tables.layouts.headers import header_with
from edp_ingest.tables.layouts.source import Source

_DATE_LABELS = ("基準日", "Date")
# No one else quotes every year to ten, and then 15, 25 and 40.
_TENORS = {*range(1, 11), 15, 20, 25, 30, 40}


def read(source: Source) -> bool:
    header = header_with(source.sheet, _DATE_LABELS, ("1年", "1Y"), ("10年", "10Y"))
    if header is None:
        return False
    title = tidy(" ".join(cell for row in source.sheet.head[: header.position] for cell in row.cells))
    tenors = labelled_tenors(header)
    is_titled = "国債金利情報" in title or (
        re.match("interest rate", title, re.IGNORECASE) and set(tenors.values()) == _TENORS
    )
    if not (is_titled and "%" in title) and not source.document.stem.lower().startswith("jgbcm"):
        return False
    source.reading.read_as = "Ministry of Finance JGB yields"
    read_curve(source, header, header.find(*_DATE_LABELS) or 0, tenors, "JPY")
    return True
