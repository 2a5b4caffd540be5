"""Reading chosen columns of a sheet as typed rows."""

import re
from collections.abc import Callable

import pyarrow as pa

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.parsing.text import is_missing, parse_id, parse_text, tidy
from edp_ingest.parsing.units import parse_unit
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.columns import Distinct, overlay
from edp_ingest.tables.layouts.date_columns import parse_dates
from edp_ingest.tables.layouts.grid import cut_rows
from edp_ingest.tables.layouts.headers import Header
from edp_ingest.tables.layouts.number_columns import Field, parse_numbers
from edp_ingest.tables.layouts.source import Source

_MANGLED_ID = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d+|[1-9]\d?\.\d{3}|nan")
_MAIN_UNITS = {"GBX": "GBP", "ZAC": "ZAR", "ILA": "ILS", "KWF": "KWD"}
_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)


def read_fields(source: Source, header: Header | None, fields: dict[str, Field]) -> pa.Table:
    """The rows below a header whose units are known. The first field is one that every row fills."""
    kinds = {field.index: field.kind for field in fields.values()}
    if header:
        source.reading.origins[""] = {name: origin(source, header, field) for name, field in fields.items()}
    return parse_fields(source, cut_rows(source, header, kinds, next(iter(kinds))).body, fields)


def origin(source: Source, header: Header, field: Field) -> str:
    label = header.labels[field.index]
    place = source.places.get(label) or ("" if source.is_reshaped else f"column {field.index + 1}")
    scale = "" if field.scale in (None, 1) else f" times {field.scale:,.12g}"
    return f"{label}{f' ({place})' if place else ''}{scale}"


def named_fields(header: Header, **wanted: tuple[Kind, str]) -> dict[str, Field]:
    """A field for each wanted column that the header has under one of its space-separated names."""
    places = {name: header.find(*labels.split()) for name, (_, labels) in wanted.items()}
    return {name: Field(index, wanted[name][0]) for name, index in places.items() if index is not None}


def parse_fields(source: Source, body: Body, fields: dict[str, Field]) -> pa.Table:
    """The fields under their names, and `line`."""
    columns = parse_dates(
        source, body, {name: field.index for name, field in fields.items() if field.kind is Kind.DATE}
    )
    columns |= parse_numbers(
        source, body, {name: field for name, field in fields.items() if field.kind.is_number}
    )
    for name, field in fields.items():
        if name not in columns:
            columns[name] = map_text(body.columns[field.index], _text_parser(name, field.kind))
        if field.kind is Kind.FLAG:
            columns[name] = _flags(source, body, name, columns[name])
        if field.kind is Kind.ID:
            _flag_mangled(source, body, name, columns[name])
    return pa.table({name: columns[name] for name in fields} | {"line": body.lines})


def map_text(cells: Cells | pa.ChunkedArray, convert: Callable[[str], str | None]) -> pa.ChunkedArray:
    layers = map(Distinct, cells.layers if isinstance(cells, Cells) else [cells])
    return overlay([layer.expand_text([convert(text) for text in layer.texts()]) for layer in layers])


def _flags(source: Source, body: Body, name: str, texts: pa.ChunkedArray) -> pa.ChunkedArray:
    distinct = Distinct(texts)
    flags = [_FLAGS.get(tidy(text).casefold()) for text in distinct.texts()]
    if (row := distinct.first_row([flag is None for flag in flags])) is not None:
        raise source.refuse(int(body.lines[row]), f"{texts[row].as_py()!r} in {name} is not true or false.")
    return distinct.expand(pa.array(flags, pa.bool_()))


def _flag_mangled(source: Source, body: Body, name: str, ids: pa.ChunkedArray) -> None:
    distinct = Distinct(ids)
    is_mangled = distinct.rows_with([bool(_MANGLED_ID.fullmatch(text)) for text in distinct.texts()])
    source.reading.flag("mangled_id", body.lines[is_mangled], column=name)


def _currency(text: str) -> str | None:
    """The code in "usd", 円 or "USD m". The multiple has been applied to the amounts."""
    if main := _MAIN_UNITS.get(tidy(text).upper()):
        return main
    unit = parse_unit(text)
    if unit and unit.currency:
        return unit.currency
    return None if is_missing(code := tidy(text).upper()) else code


def _text_parser(name: str, kind: Kind) -> Callable[[str], str | None]:
    if kind is Kind.ID:
        return parse_id
    return {"currency": _currency, "rating": lambda text: text or None}.get(name, parse_text)
