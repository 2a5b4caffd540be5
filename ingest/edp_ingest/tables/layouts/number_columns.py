"""Parsing a file's number columns, under the one decimal mark that fits them all."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body
from edp_ingest.parsing.numbers import Mark, Number, parse_number
from edp_ingest.parsing.text import is_missing, tidy
from edp_ingest.parsing.units import PERCENT, Unit, parse_tenor
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.columns import Distinct, overlay, to_mask
from edp_ingest.tables.layouts.source import Source

_FITTING_UNITS = {
    Kind.MONEY: ("money", "any"),
    Kind.PRICE: ("money", "price", "any"),
    Kind.SHARES: ("shares", "any"),
    Kind.PERCENT: ("rate",),
    Kind.BASIS_POINTS: ("rate",),
    Kind.YEARS: ("time",),
}
_STORED_SIZE = {Kind.PERCENT: 100, Kind.YEARS: 12}
_NEVER_IN_THOUSANDS = (Kind.PERCENT, Kind.YEARS, Kind.RATIO)
_PLAIN = r"^-?(?:\d+|\d+\.\d{1,2}|\d+\.\d{4,}|0\.\d+|\d{4,}\.\d+)$"


@dataclass(frozen=True)
class Field:
    """A column to read, and what to multiply its bare numbers by: None when nothing names their unit."""

    index: int
    kind: Kind
    scale: float | None = 1


def scale_of(unit: Unit, kind: Kind) -> float | None:
    """What turns a number in this unit into the stored one; None if the unit does not fit the column."""
    if kind is Kind.RATIO and (unit == PERCENT or (unit.dimension == "money" and unit.size == 1)):
        return 1  # a bond's price per 100
    return unit.size / _STORED_SIZE.get(kind, 1) if unit.dimension in _FITTING_UNITS.get(kind, ()) else None


class _Layer:
    """A column's text cells. Those that can only be plain numbers are left to Arrow."""

    def __init__(self, source: Source, body: Body, name: str, field: Field, cells: pa.ChunkedArray) -> None:
        self.name, self.field, self._lines = name, field, body.lines
        self.distinct = Distinct(cells)
        values = self.distinct.values.cast(pa.string())
        is_marked_missing = pc.is_in(values, pa.array(source.mapping.missing, pa.string()))
        is_plain = pc.and_not(pc.match_substring_regex(values, _PLAIN), is_marked_missing)
        self._values = values
        self._plain = pc.if_else(is_plain, values, None).cast(pa.float64())
        self._has_point = np.asarray(pc.and_(is_plain, pc.match_substring(values, ".")), dtype=bool)
        self.numbers: dict[int, Number] = {}
        unreadable = []
        others = np.flatnonzero(~np.asarray(is_plain, dtype=bool))
        for position, text in zip(others.tolist(), values.take(others).to_pylist(), strict=True):
            if not is_missing(text := tidy(text)) and text not in source.mapping.missing:
                if number := self._parse(text):
                    self.numbers[position] = number
                else:
                    unreadable.append(position)
        if found := self.first(unreadable):
            cause = (
                f"{found[1][:60]!r} in {name} is not a number. If it means that there is none, "
                "list it under `missing` in [[ingest.files]]."
            )
            raise source.refuse(found[0], cause)

    def _parse(self, text: str) -> Number | None:
        if self.field.kind is Kind.YEARS and (years := parse_tenor(text)) is not None:
            return Number(years, years, Unit("time", 12))
        number = parse_number(text)
        if number and number.unit and scale_of(number.unit, self.field.kind) is None:
            return None
        if number and number.is_ambiguous and self.field.kind in _NEVER_IN_THOUSANDS:
            return number._replace(comma=None) if "." in text else number._replace(point=None)
        return number

    def first(self, positions: list[int]) -> tuple[int, str] | None:
        """The line and text of the first cell with one of these distinct values."""
        flags = np.zeros(len(self._values), dtype=bool)
        flags[positions] = True
        row = self.distinct.first_row(flags.tolist())
        return (
            None if row is None else (int(self._lines[row]), self.distinct.expand(self._values)[row].as_py())
        )

    def showing(self, mark: Mark) -> list[int]:
        plain = np.flatnonzero(self._has_point).tolist() if mark == "point" else []
        return plain + [position for position, number in self.numbers.items() if number.shows == mark]

    def ambiguous(self) -> list[int]:
        return [position for position, number in self.numbers.items() if number.is_ambiguous]

    def under(self, mark: Mark) -> tuple[pa.ChunkedArray, pa.ChunkedArray]:
        """Numbers that take the column's unit, and those already scaled by one of their own."""
        bare = self._plain.to_numpy(zero_copy_only=False, writable=True)
        is_bare = ~np.isnan(bare)
        scaled, is_scaled = np.zeros(len(bare)), np.zeros(len(bare), dtype=bool)
        for position, number in self.numbers.items():
            value, unit = number.under(mark), number.unit
            # "$1,200" under "USD m" is still in millions.
            if value is None or unit is None or (unit.size == 1 and unit.dimension != "rate"):
                bare[position], is_bare[position] = value, True
            else:
                scaled[position], is_scaled[position] = (
                    _times(value, scale_of(unit, self.field.kind) or 1),
                    True,
                )
        expand = self.distinct.expand
        return expand(pa.array(bare, mask=~is_bare)), expand(pa.array(scaled, mask=~is_scaled))


def parse_numbers(source: Source, body: Body, fields: dict[str, Field]) -> dict[str, pa.ChunkedArray]:
    parts: dict[str, list[pa.ChunkedArray]] = {name: [] for name in fields}
    layers = []
    for name, field in fields.items():
        for cells in body.columns[field.index].layers:
            if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
                parts[name].append(_scaled(source, body, name, field, _unmarked(source, cells)))
            else:
                layers.append(_Layer(source, body, name, field, cells))
    mark = _decimal_mark(source, layers)
    for layer in layers:
        bare, scaled = layer.under(mark)
        parts[layer.name] += [_scaled(source, body, layer.name, layer.field, bare), scaled]
    return {name: _finite(source, body, name, overlay(columns)) for name, columns in parts.items()}


def _times(value: float, scale: float) -> float:
    return value * scale if scale >= 1 else value / (1 / scale)  # 0.01 is not exact, and 100 is


def _unmarked(source: Source, numbers: pa.ChunkedArray) -> pa.ChunkedArray:
    numbers = numbers.cast(pa.float64(), safe=False)
    marks = [
        number.point
        for number in map(parse_number, source.mapping.missing)
        if number and number.point is not None
    ]
    return pc.if_else(pc.is_in(numbers, pa.array(marks)), None, numbers) if marks else numbers


def _scaled(source: Source, body: Body, name: str, field: Field, numbers: pa.ChunkedArray) -> pa.ChunkedArray:
    if field.scale is None:
        is_given = to_mask(pc.is_finite(numbers))
        if is_given.any():
            row = int(is_given.argmax())
            cause = (
                f"{numbers[row].as_py():g} in {name} has no unit, and could be percent, basis points or "
                "a fraction. "
                "Put (%) or (bp) in the header, or set ingest.rate_unit to percent, bp or fraction."
            )
            raise source.refuse(int(body.lines[row]), cause)
    if field.scale in (None, 1):
        return numbers
    scale = float(field.scale or 1)
    return pc.multiply(numbers, scale) if scale > 1 else pc.divide(numbers, 1 / scale)


def _finite(source: Source, body: Body, name: str, numbers: pa.ChunkedArray) -> pa.ChunkedArray:
    is_finite = pc.is_finite(numbers)
    if pc.all(is_finite, min_count=0).as_py():
        return numbers
    lines = body.lines[to_mask(pc.invert(is_finite))]
    source.reading.flag("not_finite", lines, column=name)
    return pc.if_else(is_finite, numbers, None)


def _decimal_mark(source: Source, layers: list[_Layer]) -> Mark:
    def earliest(cells: list[tuple[int, str] | None]) -> tuple[int, str] | None:
        return min(filter(None, cells), default=None)

    point = earliest([layer.first(layer.showing("point")) for layer in layers])
    comma = earliest([layer.first(layer.showing("comma")) for layer in layers])
    chosen = source.mapping.decimal
    if chosen and (misfit := comma if chosen == "point" else point):
        cause = (
            f"{misfit[1]!r} does not have a decimal {chosen}, as the setting `decimal` says. "
            "Set decimal for this file in [[ingest.files]]."
        )
        raise source.refuse(misfit[0], cause)
    if point and comma:
        (first_line, first), (line, text) = sorted([point, comma])
        raise source.refuse(
            line, f"{text!r} has another decimal mark than {first!r} on line {first_line}. Use one."
        )
    if chosen == "comma" or comma:
        source.reading.note("decimal commas")
        return "comma"
    unsure = earliest([layer.first(layer.ambiguous()) for layer in layers])
    if chosen or point or unsure is None:
        return "point"
    # Where the comma is the decimal mark, it does not separate fields; and Japan, Britain and America write 1,234.5.
    is_japanese = any(
        "\u3040" <= letter <= "\u9fff" for row in source.sheet.head[:10] for letter in "".join(row.cells)
    )
    is_signed_so = unsure[1].startswith(("$", "£", "¥"))
    if (
        source.sheet.separator == ","
        or is_japanese
        or is_signed_so
        or (source.sheet.has_fixed_header and "." in unsure[1])
    ):
        if "," in unsure[1]:
            source.reading.note(f"the comma in numbers like {unsure[1]} read as a thousands separator")
        return "point"
    cause = (
        f"the mark in {unsure[1]!r} could be a decimal mark or separate thousands, and no number in the file "
        "settles it. Set ingest.decimal to point or comma."
    )
    raise source.refuse(unsure[0], cause)
