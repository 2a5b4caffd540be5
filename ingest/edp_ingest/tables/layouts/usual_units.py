"""Units for columns whose file names none: the vendor's, or the only one in which the figures make sense."""

import re
from statistics import median
from typing import NamedTuple

import numpy as np

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.spec.tables import Kind, Table
from edp_ingest.tables.layouts.headers import Header, Match
from edp_ingest.tables.layouts.matching import column_of
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.vendors import Vendor

_CELLS_LOOKED_AT = 500
_TOO_LARGE_FOR_A_MULTIPLE = 1e15
# A year's volatility is over 5% and under 500%; a risk-free rate is under 25%.
_LEAST_VOL, _MOST_VOL, _MOST_RATE = 0.05, 5, 0.25
_MOST_LOAN_RATE = 0.4
_SHARES_OF_A_LOAN = ("lgd_pct", "recovery_pct", "ccf_pct")
_YEARS_IN = {"month|月": 1 / 12, "year|年": 1, "days|日数": 1 / 365.25}


class Usual(NamedTuple):
    scale: float
    code: str | None = None
    """Of the finding that says why."""
    vendor: str | None = None


_FRACTIONS, _PERCENTAGES = Usual(100, "unit_assumed.fractions"), Usual(1, "unit_assumed.percentages")
_LIKELY_FRACTIONS = Usual(100, "unit_assumed.likely_fractions")


def usual_scales(
    source: Source, table: Table, header: Header, matches: dict[str, Match], body: Body
) -> dict[str, Usual]:
    usual = _vendors_scales(source.vendor, table, header, matches, body) if source.vendor else {}
    if table.name == "prices" and (
        "statements" in source.feeds or not matches.keys() & {"close", "market_cap"}
    ):
        usual = _textbook_rates(matches, body) | usual
    if table.name == "yield_curve" and "tenor_years" not in (*matches, *source.mapping.constants):
        rate = _textbook_rates({"risk_free_rate_pct": matches["yield_pct"]}, body).get("risk_free_rate_pct")
        usual |= {"yield_pct": rate} if rate else {}
    if table.name == "exposures":
        usual |= _tapes_rates(matches, body) | _terms(header, matches, body)
    return usual


def _vendors_scales(
    vendor: Vendor, table: Table, header: Header, matches: dict[str, Match], body: Body
) -> dict[str, Usual]:
    money = {name for name in matches if table.readable[column_of(name)] is Kind.MONEY}
    own = {name for name, match in matches.items() if match.is_vendors}
    if own & money:
        # One export has one unit, also for items that vendors.toml lacks. Our own names show a column added by hand.
        own |= {name for name in money if header.labels[matches[name].index] != name}
    usual = {}
    for name in own:
        multiple = vendor.multiples.get(name, vendor.multiples.get("money") if name in money else None)
        sizes = bare_numbers(body.columns[matches[name].index]) if multiple else []
        if multiple and abs(median(sizes or [0])) * multiple < _TOO_LARGE_FOR_A_MULTIPLE:
            code = "unit_assumed.vendors" if multiple == 1 else "unit_assumed.vendors_multiple"
            usual[name] = Usual(multiple, code, vendor.name)
    return usual


def _tapes_rates(matches: dict[str, Match], body: Body) -> dict[str, Usual]:
    """A share of a loan shows its unit by its size. A small rate does not, and is a fraction where they are."""
    values = {
        name: bare_numbers(body.columns[matches[name].index])
        for name in ("lgd_pct", "recovery_pct", "ccf_pct", "interest_rate_pct", "origination_pd_pct")
        if name in matches
    }
    usual = {}
    for name, numbers in values.items():
        if not any(numbers):
            continue
        if median(filter(None, numbers)) > 1 or (
            name == "interest_rate_pct" and median(numbers) > _MOST_LOAN_RATE
        ):
            usual[name] = _PERCENTAGES
        elif max(numbers) > 1:
            usual |= {} if name in _SHARES_OF_A_LOAN else {name: _PERCENTAGES}
        elif name in _SHARES_OF_A_LOAN:
            usual[name] = _FRACTIONS
        elif any(usual.get(share) is _FRACTIONS and not matches[share].unit for share in _SHARES_OF_A_LOAN):
            usual[name] = _LIKELY_FRACTIONS
    return usual


def _terms(header: Header, matches: dict[str, Match], body: Body) -> dict[str, Usual]:
    usual = {}
    for name in matches.keys() & {"remaining_term", "original_term"}:
        label, numbers = (
            header.labels[matches[name].index].casefold(),
            bare_numbers(body.columns[matches[name].index]),
        )
        years = next((size for words, size in _YEARS_IN.items() if re.search(words, label)), None)
        if years or not numbers:  # each cell may name its own unit
            usual[name] = Usual(years or 1)
    return usual


def bare_numbers(cells: Cells) -> list[float]:
    """A sample of the column's numbers that have no unit of their own."""
    count = len(cells.layers[0])
    positions = np.arange(0, count, count // _CELLS_LOOKED_AT + 1)
    numbers = filter(None, map(parse_number, cells.texts(positions)))
    values = (number.comma if number.point is None else number.point for number in numbers if not number.unit)
    return [value for value in values if value is not None and np.isfinite(value)]


def _textbook_rates(matches: dict[str, Match], body: Body) -> dict[str, Usual]:
    vols, rates = (
        bare_numbers(body.columns[matches[column].index]) if column in matches else []
        for column in ("equity_vol_pct", "risk_free_rate_pct")
    )
    usual = {}
    if vols and median(vols) >= _MOST_VOL:
        usual["equity_vol_pct"] = _PERCENTAGES
    elif vols and median(vols) >= _LEAST_VOL and max(vols) < _MOST_VOL:
        usual["equity_vol_pct"] = _FRACTIONS
    if rates and max(map(abs, rates)) > _MOST_RATE:
        usual["risk_free_rate_pct"] = _PERCENTAGES
    elif rates and usual.get("equity_vol_pct") is _FRACTIONS:
        usual["risk_free_rate_pct"] = _FRACTIONS
    elif rates and "equity_vol_pct" not in matches:
        usual["risk_free_rate_pct"] = _LIKELY_FRACTIONS
    return usual
