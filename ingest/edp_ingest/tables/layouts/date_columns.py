"""Parsing a file's date columns, under the one order of day and month that fits them all."""

from datetime import date

import pyarrow as pa

from edp_ingest.files.sheet import Body
from edp_ingest.parsing.dates import ORDERS, Order, is_serial, parse_date
from edp_ingest.parsing.periods import parse_period
from edp_ingest.parsing.text import is_missing, tidy
from edp_ingest.tables.layouts.columns import Distinct, overlay
from edp_ingest.tables.layouts.source import Source

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class _Layer:
    def __init__(self, source: Source, body: Body, name: str, cells: pa.ChunkedArray) -> None:
        self.name, self.distinct, self._lines = name, Distinct(cells), body.lines
        self.texts = [tidy(text) for text in self.distinct.texts()]
        absent = {"nan", "NaN", *source.mapping.missing}
        self.meanings = [
            None
            if is_missing(text) or text in absent
            else parse_date(text, month_means_end=name == "period_end")
            for text in self.texts
        ]
        self.has_assumed_year_end = False
        for position, text in enumerate(self.texts if name == "period_end" else ()):
            if self.meanings[position] == {} and (
                period := parse_period(text, source.mapping.fiscal_year_end)
            ):
                self.meanings[position] = dict.fromkeys(ORDERS, period.end)
                self.has_assumed_year_end |= period.is_assumed

    def first(self, flags: list[bool]) -> tuple[int, str] | None:
        """The line and text of the first flagged cell."""
        row = self.distinct.first_row(flags)
        if row is None:
            return None
        return int(self._lines[row]), self.distinct.expand(pa.array(self.texts))[row].as_py()

    def first_misfit(self, order: Order) -> tuple[int, str] | None:
        return self.first([meaning is not None and order not in meaning for meaning in self.meanings])

    def under(self, order: Order) -> list[date | None]:
        return [meaning.get(order) if meaning else None for meaning in self.meanings]


def parse_dates(source: Source, body: Body, columns: dict[str, int]) -> dict[str, pa.ChunkedArray]:
    parsed: dict[str, list[pa.ChunkedArray]] = {name: [] for name in columns}
    layers = []
    for name, index in columns.items():
        for cells in body.columns[index].layers:
            if pa.types.is_date32(cells.type):
                parsed[name].append(cells)
            else:
                layers.append(_Layer(source, body, name, cells))
    for layer in layers:
        if found := layer.first([meaning == {} for meaning in layer.meanings]):
            cause = (
                f"{found[1][:60]!r} in {layer.name} is not a date. Write it as 2024-01-31; if it means "
                "that there is none, list it under `missing` in [[ingest.files]]."
            )
            raise source.refuse(found[0], cause)
        if any(map(is_serial, layer.texts)):
            source.reading.note(f"{layer.name} read as Excel serial numbers")
    if any(layer.has_assumed_year_end for layer in layers):
        source.reading.find("year_end_assumed")
    order = _order(source, layers)
    for layer in layers:
        parsed[layer.name].append(layer.distinct.expand(pa.array(layer.under(order), pa.date32())))
    return {name: overlay(parts) for name, parts in parsed.items()}


def _order(source: Source, layers: list[_Layer]) -> Order:
    misfits = {
        order: min(filter(None, (layer.first_misfit(order) for layer in layers)), default=None)
        for order in ORDERS
    }
    fitting = [order for order in ORDERS if misfits[order] is None]
    chosen = source.mapping.date_order
    if chosen and (misfit := misfits[chosen]):
        cause = (
            f"{misfit[1]!r} is not a date when read {_ORDER_NAMES[chosen]}, as date_order says. "
            "Set date_order for this file in [[ingest.files]]."
        )
        raise source.refuse(misfit[0], cause)
    if not fitting:
        line, text = max(filter(None, misfits.values()))
        raise source.refuse(
            line, f"{text!r} does not have the day and month in the order of the dates above it."
        )
    if not chosen and source.vendor and source.vendor.date_order in fitting:
        chosen = source.vendor.date_order
    order = chosen or fitting[0]
    for layer in layers if not chosen else ():
        varies = [
            len({meaning[each] for each in fitting}) > 1 if meaning else False for meaning in layer.meanings
        ]
        if found := layer.first(varies):
            cause = (
                f"{found[1]!r} could be {' or '.join(_ORDER_NAMES[each] for each in fitting)}, and no "
                "date in the "
                f"file settles it. Set ingest.date_order to {' or '.join(fitting)}."
            )
            raise source.refuse(found[0], cause)
    if any(layer.under("dmy") != layer.under("mdy") for layer in layers):
        source.reading.note(f"dates read {_ORDER_NAMES[order]}")
    return order
