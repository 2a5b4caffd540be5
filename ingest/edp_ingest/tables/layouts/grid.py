"""Telling a sheet's rows of data from its titles, notes, totals and repeated headers."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.parsing.text import fold, is_missing, tidy
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.columns import Distinct, to_mask
from edp_ingest.tables.layouts.headers import Header, is_known
from edp_ingest.tables.layouts.source import Source

_FOOTER_ROWS = 30
_MOST_ODD_ROWS = 50_000
_NOTE = re.compile(
    r"[#※*©]|//|[-=_`]{3}|\(?(?:注|出所|出典|備考|資料|単位)\d?(?:[):\s]|$)"
    r"|[^,]{1,30}:(?:\s|$)|\(?\d+ (?:rows?|records?)\b|(?:Generated|Exported|Printed|Downloaded|Copyright)\b"
)
# Not in capitals, where they are tickers.
_TOTAL = re.compile(
    r"(?:[Gg]rand |[Ss]ub-?)?(?:[Tt]otals?|Sum|Summe|Gesamt|Average|Count):?|[合総小]?計|総合計|平均|件数"
)


@dataclass
class Grid:
    body: Body
    remarks: list[str]
    """Titles and footnotes, which may name units."""


def cut_rows(source: Source, header: Header | None, kinds: dict[int, Kind], anchor: int) -> Grid:
    """The rows of data. `anchor` is a column that every one of them fills: its date, or else its id."""
    sheet = source.sheet
    filters = _filters(source, header)
    numbers = {index for index, kind in kinds.items() if kind.is_number} - filters.keys()
    body = sheet.body(
        header.position if header else None,
        {*kinds, *filters},
        numbers if _has_decimal_points(source, numbers) else set(),
    )
    remarks = [
        " | ".join(filter(None, row.cells))
        for row in sheet.head[: header.position if header else 0]
        if header and (row.line < header.line or sheet.header_position)
    ]
    if remarks and not source.is_reshaped:
        source.reading.note(f"{len(remarks)} title row(s) above the header")
    is_data = np.ones(len(body.lines), dtype=bool)
    if not sheet.has_fixed_header:
        positions = _odd_rows(body, kinds[anchor], anchor)
        rows = zip(*(body.columns[index].texts(positions) for index in sorted(body.columns)), strict=True)
        for position, texts in zip(positions, rows, strict=True):
            cells = {
                index: tidy(text) for index, text in zip(sorted(body.columns), texts, strict=True) if text
            }
            role = _role(cells, kinds, anchor, header, is_near_end=position >= len(body.lines) - _FOOTER_ROWS)
            is_data[position] = role is None
            if role and cells:
                text = " ".join(cells.values())
                remarks += [text] if role == "note" else []
                source.reading.find(f"not_a_data_row.{role}", int(body.lines[position]), text=text[:80])
    body = body.keep(is_data)
    if header:
        _check_widths(source, header, body)
    for index, allowed in filters.items():
        is_kept = np.isin(
            [text.casefold() for text in body.columns[index].texts(np.arange(len(body.lines)))], allowed
        )
        label = header.labels[index] if header else index
        source.reading.flag("filtered_out", body.lines[~is_kept], label=label)
        body = body.keep(is_kept)
    return Grid(body, remarks)


def _filters(source: Source, header: Header | None) -> dict[int, list[str]]:
    filters = {}
    for label, allowed in source.mapping.where.items():
        index = header.find(label) if header else None
        if index is None:
            raise source.refuse(
                header.line if header else None,
                f"the mapping's `where` names {label!r}, which is no column of it.",
            )
        filters[index] = [value.casefold() for value in ([allowed] if isinstance(allowed, str) else allowed)]
    return filters


def _has_decimal_points(source: Source, numbers: set[int]) -> bool:
    """Whether plain 1.234 can be taken at its face before the whole file has been seen."""
    if source.mapping.missing or source.mapping.decimal == "comma":
        return False
    if source.mapping.decimal == "point" or source.sheet.separator == ",":
        return True
    cells = (cell for row in source.sheet.head for index, cell in enumerate(row.cells) if index in numbers)
    return any(re.fullmatch(r"-?\d+\.(?:\d{1,2}|\d{4,})", cell) for cell in cells)


def _odd_rows(body: Body, kind: Kind, anchor: int) -> np.ndarray:
    """The rows that may not be data. All others need no look in Python."""
    count = len(body.lines)
    is_plain = np.zeros(count, dtype=bool)
    for layer in body.columns[anchor].layers:
        distinct = Distinct(layer)
        if kind is Kind.DATE:
            is_odd = [not is_day_or_period(text) for text in distinct.texts()]
        else:
            is_odd = [
                not text or is_known(text) or bool(_NOTE.match(tidy(text))) for text in distinct.texts()
            ]
        is_plain |= ~distinct.rows_with(is_odd) & to_mask(pc.is_valid(layer))
    for layer in body.columns[0].layers:
        if not pa.types.is_floating(layer.type):
            distinct = Distinct(layer)
            is_plain &= ~distinct.rows_with([text.startswith("#") for text in distinct.texts()])
    is_plain[-_FOOTER_ROWS:] = False
    odd = np.flatnonzero(~is_plain)
    # So many odd rows mean a bad column, which parsing will report at its first line.
    return odd if len(odd) <= _MOST_ODD_ROWS else np.concatenate([odd[:_FOOTER_ROWS], odd[-_FOOTER_ROWS:]])


def _role(
    cells: dict[int, str], kinds: dict[int, Kind], anchor: int, header: Header | None, *, is_near_end: bool
) -> str | None:
    """What a row is, if it is not data."""
    if not cells:
        return "blank"
    first = next(iter(cells.values()))
    if (
        header
        and len(cells) > 1
        and all(
            index < len(header.labels) and fold(text) == fold(header.labels[index])
            for index, text in cells.items()
        )
    ):
        return "repeated_header"
    if first.startswith("#") and parse_number(first) is None and not is_missing(first):
        return "note"
    is_dated = kinds[anchor] is Kind.DATE
    has_date = is_dated and is_day_or_period(cells.get(anchor, ""))
    if (
        not has_date
        and _TOTAL.fullmatch(first.capitalize() if is_dated and is_near_end else first)
        and (is_dated or (is_near_end and cells.get(anchor, first) == first))
    ):
        return "total"
    has_figures = any(parse_number(cells.get(index, "")) for index, kind in kinds.items() if kind.is_number)
    if _NOTE.match(first) and not (has_date and (has_figures or len(cells) > 2)) and not is_missing(first):
        return "note"
    if has_date or has_figures:
        return None
    if is_dated and len(cells) > 1 and all(map(is_known, cells.values())):
        return "repeated_header"
    is_prose = len(first.split()) > 2 or (not first.isascii() and len(first) > 8)
    if is_dated and anchor in cells and re.match(r"\W*\d", cells[anchor]):
        return None  # a mistyped date, which must stop the load
    if len(cells) == 1:
        return "note" if is_dated or (is_prose and is_near_end) else None
    return "note" if is_dated and is_prose and is_near_end else None


def _check_widths(source: Source, header: Header, body: Body) -> None:
    """A field too many or too few puts every later value of the row under the wrong header."""
    if body.widths is None or not len(body.lines):
        return
    width = max(index for index, label in enumerate(header.labels) if label) + 1
    usual = len(header.labels)
    spills = np.zeros(len(body.lines), dtype=bool)
    for index in range(usual, max(body.columns) + 1):
        spills |= _is_filled(body.columns[index])
    if usual < body.widths.max() > body.widths.min():
        spills |= body.widths > max(usual, np.median(body.widths))
    if spills.any():
        position = spills.argmax()
        cause = (
            f"the row has {body.widths[position]} fields and the header {usual}. "
            f"A value that holds {source.sheet.separator!r} must be in quotes."
        )
        raise source.refuse(int(body.lines[position]), cause)
    is_short = body.widths < width
    if is_short[-1] and is_short.sum() == 1 and not source.sheet.is_complete:
        raise source.refuse(
            int(body.lines[-1]), "the file stops in the middle of a row. It may be cut short; get it again."
        )
    source.reading.flag("short_row", body.lines[is_short])


def _is_filled(cells: Cells) -> np.ndarray:
    return to_mask(pc.not_equal(pc.utf8_trim_whitespace(cells.layers[0]), ""))
