"""Terminal exports, in which each column is one field of one firm.

Bloomberg puts the firm above the field, and may give each firm its own dates. Datastream joins the two
in one label, as in `U:IBM(MV)` or `IBM - MARKET VALUE`; R and pandas do so as in `IBM.Close`.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from edp_ingest.files.sheet import Row, Value, as_text
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.parsing.text import fold, is_missing
from edp_ingest.parsing.units import parse_unit
from edp_ingest.spec.options import FileMapping
from edp_ingest.spec.tables import TABLES
from edp_ingest.tables.layouts.headers import Header, is_known, match_columns
from edp_ingest.tables.layouts.source import Line, Source
from edp_ingest.tables.layouts.vendors import VENDORS, Vendor, vendor_of

_DATASTREAM = VENDORS["Datastream"]
_HEADER_ROWS = 15
_DATE_LABELS = ("date", "dates", "日付", "timestamp")
_SECURITY = re.compile(r".+ (?:Equity|Index)", re.IGNORECASE)
_DATASTREAM_CODE = re.compile(r"(?P<firm>[^()]+)\((?:X\()?(?P<field>\w+)\)+(?:~\S+)?")
_DATASTREAM_NAME = re.compile(r"(?P<firm>.+) - (?P<field>.+)")
_QUOTE = "(?P<field>(?i:open|high|low|close|volume|adjusted|adj[._ ]?close))"
_JOINED = (re.compile(f"(?P<firm>\\S+?)[._ ]{_QUOTE}"), re.compile(f"{_QUOTE}[._ ](?P<firm>[^a-z ]+)"))


@dataclass(frozen=True)
class _Series:
    index: int
    date_index: int
    firm: str
    field: str


def stacked(source: Source) -> list[Source]:
    head = source.sheet.head
    if source.mapping.columns:
        return []
    start = next((at for at, row in enumerate(head[:_HEADER_ROWS]) if _starts_with_date(row)), 0)
    if not start:
        return []
    above = head[:start]
    found = _under_firms(above) or _datastream(above) or _joined(above[-1])
    if not found:
        return []
    series, vendor = found
    rows = list(source.sheet.rows())[start:]
    fields = list(dict.fromkeys(each.field for each in series))
    source.reading.note(f"{len({each.firm for each in series}):,} firm(s) read from columns")
    titles = [(row.line, row.cells) for row in above[:-1] if sum(map(bool, row.cells)) == 1]
    parts = []
    for table, names in _by_table(source, fields, vendor).items():
        records = _records([each for each in series if each.field in names], rows)
        body = [(line, [*key[:2], *map(values.get, names)]) for key, (line, values) in records.items()]
        part = source.rearranged(titles, (above[-1].line, ["firm_id", "date", *names]), body)
        mapping = part.mapping.model_copy(update={"table": table})
        parts.append(replace(part, mapping=mapping, vendor=vendor, completes_others=True))
    return parts


def _starts_with_date(row: Row) -> bool:
    return is_day_or_period(next(filter(None, row.cells[:3]), "")) and sum(map(bool, row.cells)) > 1


def _under_firms(above: list[Row]) -> tuple[list[_Series], Vendor | None] | None:
    """A row of fields, and the firms in some row above it."""
    labels = above[-1].cells
    dates = [index for index, label in enumerate(labels) if fold(label) in _DATE_LABELS] or [0] * (
        not labels[0]
    )
    fields = {index: label for index, label in enumerate(labels) if label and index not in dates}
    if (
        not dates
        or len(above) < 2
        or min(fields, default=-1) < dates[0]
        or any(map(_names_firm, fields.values()))
    ):
        return None
    firms = next((row.cells for row in above[-2::-1] if any(map(_SECURITY.fullmatch, row.cells))), None)
    if firms:
        firms = [cell if _SECURITY.fullmatch(cell) else "" for cell in firms]
    elif len(set(fields.values())) < len(fields) and any(map(is_known, fields.values())):
        firms = above[-2].cells
    else:
        return None
    series = []
    date_index, firm = dates[0], next(filter(None, firms))
    for index in range(len(labels)):
        date_index = index if index in dates else date_index
        firm = (firms[index] if index < len(firms) else "") or firm
        if index in fields:
            series.append(_Series(index, date_index, firm, fields[index]))
    if len({(each.firm, each.field) for each in series}) < len(series):
        return None
    return series, VENDORS["Bloomberg"] if _SECURITY.fullmatch(firm) else vendor_of(fields.values())


def _names_firm(label: str) -> bool:
    return fold(label) in ("firmid", "ticker", "security")


def _datastream(above: list[Row]) -> tuple[list[_Series], Vendor] | None:
    """The row of codes if there is one; else that of names, where a price has no field after its firm."""
    for pattern in (_DATASTREAM_CODE, _DATASTREAM_NAME):
        for row in above:
            labels = {
                index: cell for index, cell in enumerate(row.cells) if index and cell and cell != "#ERROR"
            }
            matches = {index: pattern.fullmatch(label) for index, label in labels.items()}
            if not any(match and _DATASTREAM.column_of(match["field"]) for match in matches.values()):
                continue
            if fold(row.cells[0]) in ("code", "name", "date", "") and (
                all(matches.values()) or fold(row.cells[0]) != "date"
            ):
                return [
                    _Series(index, 0, *(match.group("firm", "field") if match else (labels[index], "P")))
                    for index, match in matches.items()
                ], _DATASTREAM
    return None


def _joined(row: Row) -> tuple[list[_Series], None] | None:
    for pattern in _JOINED:
        matches = [pattern.fullmatch(label) for label in row.cells[1:]]
        series = [
            _Series(index, 0, match["firm"], re.sub("(?i)adjusted", "adj_close", match["field"]))
            for index, match in enumerate(matches, 1)
            if match
        ]
        is_words = any(fold(each.firm) in ("adj", "price", "stock", "trading") for each in series) or (
            len(series) == 1 and _is_currency(series[0].firm)
        )
        if (
            len(series) == len(matches)
            and not is_words
            and any(fold(each.field) == "close" for each in series)
        ):
            return series, None
    return None


def _is_currency(text: str) -> bool:
    unit = parse_unit(text.strip("()[]"))
    return unit is not None and unit.dimension in ("money", "price")


def _by_table(source: Source, fields: list[str], vendor: Vendor | None) -> dict[str, list[str]]:
    """Prices and accounts stay apart: a balance sheet is not known on the date that it bears."""
    header, left = Header(0, 0, fields, vendor), dict(enumerate(fields))
    tables = {}
    for name in ("prices", "statements", "spreads"):
        matches = match_columns(TABLES[name], header, FileMapping(pattern="*"))
        places = [match.index for tied in matches.values() for match in tied if match.index in left]
        if name == "prices" and matches.keys() == {"shares_outstanding"} and len(fields) > 1:
            continue  # a count among the accounts
        if any(TABLES[name].readable[column].is_number for column in matches) and places:
            tables[name] = [left.pop(index) for index in sorted(places)]
    if left:
        source.reading.note(f"fields not used: {', '.join(left.values())[:200]}")
    return {name: names for name, names in tables.items() if source.mapping.table in (None, name)}


def _records(
    series: list[_Series], rows: list[Line]
) -> dict[tuple[str, Value, int], tuple[int, dict[str, Value]]]:
    """By firm and date. A date that a series repeats gives a row more, for the check of keys to find."""
    records: dict[tuple[str, Value, int], tuple[int, dict[str, Value]]] = {}
    for each in series:
        repeats: dict[Value, int] = defaultdict(int)
        for line, values in rows:
            value = values[each.index] if each.index < len(values) else None
            if isinstance(value, float) or not (
                is_missing(text := as_text(value)) or text.startswith("$$ER")
            ):
                day = values[each.date_index]
                repeats[day] += 1
                records.setdefault((each.firm, day, repeats[day]), (line, {}))[1][each.field] = value
    return records
