"""Treasury yields and bill rates from FRED or the Federal Reserve's H.15 release, one or several to a file."""

import re
from typing import NamedTuple

from edp_ingest.sources.curves import read_curve
from edp_ingest.spec.reading import Precedence
from edp_ingest.tables.layouts.headers import header_with
from edp_ingest.tables.layouts.source import Source

_DATE_LABELS = ("observation_date", "DATE", "Time Period")
_A_YEAR = {"Y": 1, "M": 12, "W": 52}


class _Series(NamedTuple):
    name: re.Pattern[str]
    """With the tenor's `count`, and its `unit` where the name has one."""
    usual_unit: str
    is_discount_rate: bool = False
    is_monthly: bool = False


def _series(name: str, usual_unit: str = "Y", **traits: bool) -> _Series:
    return _Series(re.compile(name, re.IGNORECASE), usual_unit, **traits)


_FRED, _H15 = r"(?P<count>\d+)(?:(?P<unit>[YMW])[ROK]?)?", r"(?P<unit>[YMW])(?P<count>\d+)_N\."
# Where two series have one tenor, the earlier here is used.
_KNOWN = (
    _series(f"[DW]GS{_FRED}"),
    _series(f"(?:H15/H15/)?RIFLGFC{_H15}(?:B|D|WF)"),
    _series(r"(?P<count>\d+) (?P<unit>W)EEKS COUPON EQUIVALENT"),
    _series(f"[DW]TB{_FRED}S?", "M", is_discount_rate=True),
    _series(f"(?:H15/H15/)?RIFSGFS{_H15}(?:B|D|WF)", is_discount_rate=True),
    _series(f"GS{_FRED}", is_monthly=True),
    _series(f"(?:H15/H15/)?RIFLGFC{_H15}M", is_monthly=True),
    _series(f"TB{_FRED}S?", "M", is_discount_rate=True, is_monthly=True),
    _series(f"(?:H15/H15/)?RIFSGFS{_H15}M", is_discount_rate=True, is_monthly=True),
)


def read(source: Source) -> bool:
    header = header_with(source.sheet, _DATE_LABELS)
    if header is None:
        return False
    found: dict[float, tuple[int, _Series]] = {}
    for series in _KNOWN:
        for index, label in enumerate(header.labels):
            if match := series.name.fullmatch(source.document.stem if label.upper() == "VALUE" else label):
                years = int(match["count"]) / _A_YEAR[(match["unit"] or series.usual_unit).upper()]
                found.setdefault(years, (index, series))
    date_index = header.find(*_DATE_LABELS) or 0
    others = set(range(len(header.labels))) - {date_index, *(index for index, _ in found.values())}
    unused = [header.labels[index] for index in sorted(others) if header.labels[index]]
    is_monthly = all(series.is_monthly for _, series in found.values())
    if not found or (is_monthly and len(unused) > 4 * len(found)):  # a ticker may look like such a name
        return False
    if unused:
        source.reading.note(f"series not used: {', '.join(unused)}")
    is_h15 = header.find("Time Period") is not None
    source.reading.read_as = "H.15 Treasury yields" if is_h15 else "FRED Treasury yields"
    for traits in sorted({(series.is_discount_rate, series.is_monthly) for _, series in found.values()}):
        tenors = {index: years for years, (index, series) in found.items() if series[2:] == traits}
        precedence = Precedence.SUMMARY if any(traits) else Precedence.USUAL
        read_curve(source, header, date_index, tenors, "USD", precedence=precedence, is_monthly=traits[1])
    if any(series.is_discount_rate for _, series in found.values()):
        source.reading.find("discount_basis", header.line)
    return True
