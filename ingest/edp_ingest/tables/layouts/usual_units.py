"""Units for columns whose file names none: the vendor's, or the only one in which the figures make sense."""

from statistics import median
from typing import NamedTuple

import numpy as np

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.spec.tables import Kind, Table
from edp_ingest.tables.layouts.headers import Match
from edp_ingest.tables.layouts.source import Source

_CELLS_LOOKED_AT = 500
_TOO_LARGE_FOR_A_MULTIPLE = 1e15
# A year's volatility is over 5% and under 500%; a risk-free rate is under 25%.
_LEAST_VOL, _MOST_VOL, _MOST_RATE = 0.05, 5, 0.25


class Usual(NamedTuple):
    scale: float
    code: str
    """Of the finding that says why."""
    vendor: str | None = None


def usual_scales(source: Source, table: Table, matches: dict[str, Match], body: Body) -> dict[str, Usual]:
    usual, vendor = {}, source.vendor
    for column, match in matches.items():
        if vendor and match.is_vendors:
            is_money = table.readable[column] is Kind.MONEY
            multiple = vendor.multiples.get(column, vendor.multiples.get("money") if is_money else None)
            sizes = bare_numbers(body.columns[match.index]) if multiple else []
            if multiple and abs(median(sizes or [0])) * multiple < _TOO_LARGE_FOR_A_MULTIPLE:
                code = "unit_assumed__vendors" if multiple == 1 else "unit_assumed__vendors_multiple"
                usual[column] = Usual(multiple, code, vendor.name)
    if table.name == "prices" and "statements" in source.feeds:
        usual = _textbook_rates(matches, body) | usual
    return usual


def bare_numbers(cells: Cells) -> list[float]:
    """A sample of the column's numbers that have no unit of their own."""
    count = len(cells.layers[0])
    positions = np.arange(0, count, count // _CELLS_LOOKED_AT + 1)
    numbers = filter(None, map(parse_number, cells.texts(positions)))
    values = (number.comma if number.point is None else number.point for number in numbers if not number.unit)
    return [value for value in values if value is not None and np.isfinite(value)]


def _textbook_rates(matches: dict[str, Match], body: Body) -> dict[str, Usual]:
    fraction, percent = Usual(100, "unit_assumed__fractions"), Usual(1, "unit_assumed__percentages")
    vols, rates = (
        bare_numbers(body.columns[matches[column].index]) if column in matches else []
        for column in ("equity_vol_pct", "risk_free_rate_pct")
    )
    usual = {}
    if vols and median(vols) >= _MOST_VOL:
        usual["equity_vol_pct"] = percent
    elif vols and median(vols) >= _LEAST_VOL and max(vols) < _MOST_VOL:
        usual["equity_vol_pct"] = fraction
    if rates and max(map(abs, rates)) > _MOST_RATE:
        usual["risk_free_rate_pct"] = percent
    elif rates and usual.get("equity_vol_pct") is fraction:
        usual["risk_free_rate_pct"] = fraction
    elif rates and "equity_vol_pct" not in matches:
        usual["risk_free_rate_pct"] = Usual(100, "unit_assumed__likely_fractions")
    return usual
