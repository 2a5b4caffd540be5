"""Currencies that are written with the numbers, as in $1,000 or "250 EUR"."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.parsing.text import tidy
from edp_ingest.parsing.units import label_readings, parse_unit
from edp_ingest.tables.layouts.columns import Distinct, constant, decoded, overlay, replaced, to_mask
from edp_ingest.tables.layouts.headers import Match
from edp_ingest.tables.layouts.source import Source

_SHARING_A_SIGN = {"$": ["USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN"], "¥": ["JPY", "CNY"]}
_ALL_BUT_WORDS = r"[-+△▲()\d.,' ]+"


def with_cell_currencies(
    source: Source, rows: pa.Table, body: Body, matches: dict[str, Match], labels: dict[str, str]
) -> pa.Table:
    """A loan's currency is that of its amount, unless its sign is one that several share."""
    is_japanese = any(not label.isascii() for label in labels.values())
    lines = rows["line"].to_numpy()
    for name in ("amount", "undrawn_amount", "collateral_value"):
        written = _written(body.columns[matches[name].index], labels[name]) if name in matches else None
        if written is None:
            continue
        stated = (
            decoded(rows["currency"]) if "currency" in rows.column_names else pa.nulls(len(rows), pa.string())
        )
        if is_japanese:
            written = pc.if_else(pc.and_(pc.equal(written, "¥"), pc.is_null(stated)), "JPY", written)
        if name == "amount":
            stated = pc.coalesce(
                stated, pc.if_else(pc.is_in(written, pa.array(_SHARING_A_SIGN)), None, written)
            )
            rows = replaced(rows, "currency", stated)
        for mark in pc.unique(written).drop_null().to_pylist():
            has_mark, is_open = to_mask(pc.equal(written, mark)), to_mask(pc.is_null(stated))
            fits = to_mask(pc.is_in(stated, pa.array(_SHARING_A_SIGN.get(mark, [mark]))))
            values = {"label": labels[name], "mark": mark}
            if name == "amount" or mark not in _SHARING_A_SIGN:
                source.reading.flag("currency_unclear.sign", lines[has_mark & is_open], **values)
            source.reading.flag("currency_unclear.conflict", lines[has_mark & ~is_open & ~fits], **values)
    return rows


def with_price_currency(rows: pa.Table, closes: Cells, label: str) -> pa.Table:
    """A bare $ or ¥ is stored as it is, for the build to set against the firm's currency."""
    written = _written(closes, label) if len(closes.layers[0]) == len(rows) else None
    return rows if written is None else replaced(rows, "currency", written)


def _written(cells: Cells, label: str) -> pa.ChunkedArray | None:
    """The code or sign in each cell, or else in the header."""
    layers = []
    for layer in cells.layers:
        if not pa.types.is_floating(layer.type) and not pa.types.is_integer(layer.type):
            distinct = Distinct(layer)
            words = pa.chunked_array([pc.replace_substring_regex(distinct.values, _ALL_BUT_WORDS, "")])
            kinds = Distinct(words)
            marks = [_mark(re.sub(_ALL_BUT_WORDS, "", tidy(text))) for text in kinds.texts()]
            if any(marks):
                layers.append(distinct.expand(kinds.expand(pa.array(marks, pa.string())).combine_chunks()))
    unit = next((unit for _, unit in label_readings(label) if unit and unit.dimension == "money"), None)
    if mark := unit and (unit.currency or _sign(label)):
        layers.append(pa.chunked_array([constant(mark, len(cells.layers[0]))]))
    return decoded(overlay(layers)) if layers else None


def _mark(words: str) -> str | None:
    unit = parse_unit(words) if words else None
    return (unit.currency or _sign(words)) if unit and unit.dimension == "money" else None


def _sign(text: str) -> str:
    return "¥" if re.search(r"[¥\\]", tidy(text)) else "$"
