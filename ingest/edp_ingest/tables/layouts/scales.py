"""Working out the unit of each number column of a user's table."""

import re

from edp_ingest.files.sheet import Body
from edp_ingest.parsing.text import fold
from edp_ingest.parsing.units import (
    BASIS_POINT,
    FRACTION,
    PERCENT,
    Unit,
    hints_at_multiple,
    parse_unit,
    units_in,
)
from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.columns import Distinct
from edp_ingest.tables.layouts.headers import Header, Match
from edp_ingest.tables.layouts.matching import column_of
from edp_ingest.tables.layouts.number_columns import scale_of
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.usual_units import Usual

_RATE_UNITS = {"percent": PERCENT, "bp": BASIS_POINT, "fraction": FRACTION}
_RATES = (Kind.PERCENT, Kind.BASIS_POINTS)
_UNIT_LABELS = ("unit", "units", "scale", "単位", "金額単位", "currency", "crncy", "通貨")
_SHARES_EXCEPTED = re.compile(r"except(?: for)?(?: number of)? shares?\b", re.IGNORECASE)


class Scales:
    """A column's unit comes from its mapping, else its header, else a title, footnote or name."""

    def __init__(self, source: Source, header: Header, remarks: list[str]) -> None:
        self._source, self._header = source, header
        self._remarks = [*remarks, source.sheet.title or "", source.document.stem]
        self._general = {unit for remark in self._remarks for unit in units_in(remark)}
        self._currencies: set[str] = set()
        self._has_amounts = False

    @property
    def currency(self) -> str | None:
        """The one currency that the money columns read so far were said to be in."""
        return next(iter(self._currencies)) if len(self._currencies) == 1 else None

    def of_columns(
        self, kinds: dict[str, Kind], matches: dict[str, Match], usual: dict[str, Usual]
    ) -> dict[str, float | None]:
        numbers = {column: match for column, match in matches.items() if kinds[column].is_number}
        money = [column for column in numbers if kinds[column] is Kind.MONEY]
        self._has_amounts = bool(money)
        scales = {
            column: self.of(column_of(column), kinds[column], match, usual.get(column))
            for column, match in numbers.items()
        }
        in_multiples = [column for column in money if scales[column] != 1]
        unstated = [
            column
            for column in money
            if scales[column] == 1
            and numbers[column].unit is None
            and column_of(column) not in self._source.mapping.scale
        ]
        if in_multiples and unstated:
            with_unit, without = column_of(in_multiples[0]), column_of(unstated[0])
            raise self._unsure(without, f"{with_unit} has a unit and {without} has none")
        return scales

    def of(self, column: str, kind: Kind, match: Match, usual: Usual | None = None) -> float | None:
        source = self._source
        scale: float | None = source.mapping.scale.get(column)
        if scale is None:
            is_vendors_count = usual is not None and kind is Kind.SHARES
            unit = match.unit or (
                self._only(column, "shares") if is_vendors_count else self._general_unit(column, kind)
            )
            if usual and (unit is None or (match.unit is None and kind is Kind.MONEY and unit.size == 1)):
                return self._as_usual(column, usual)
            if unit is None and column in ("remaining_term", "original_term"):
                raise self._unsure(column, f"nothing says whether {column} is in months or years")
            if unit is None:
                if kind is Kind.YEARS:
                    source.reading.note(f"plain numbers in {column} read as years")
                return None if kind in _RATES else 1
            scale = scale_of(unit, kind)
            if scale is None or (column == "ratio" and unit.dimension == "rate"):
                cause = (
                    f"the unit in {self._header.labels[match.index]!r} does not fit {column}. "
                    f"Correct the header, or set scale.{column} in [[ingest.files]]."
                )
                raise source.refuse(self._header.line, cause)
            if unit.currency and kind is Kind.MONEY:
                if self._currencies - {unit.currency}:
                    raise self._unsure(
                        column, f"{column} is in {unit.currency}, and others in {self.currency}"
                    )
                self._currencies.add(unit.currency)
        if scale != 1:
            source.reading.note(f"{column} multiplied by {scale:,.12g}")
        return scale

    def _as_usual(self, column: str, usual: Usual) -> float:
        vendor = {"vendor": usual.vendor} if usual.vendor else {}
        if usual.code:
            self._source.reading.find(
                usual.code, self._header.line, column=column, scale=usual.scale, **vendor
            )
        return usual.scale

    def _general_unit(self, column: str, kind: Kind) -> Unit | None:
        if kind in _RATES:
            return self._only(column, "rate") or _RATE_UNITS.get(self._source.mapping.rate_unit or "")
        if kind is Kind.MONEY:
            return self._money_unit(column)
        if kind is Kind.SHARES:
            if unit := self._only(column, "shares"):
                return unit
            self._check_shares_are_single(column)
        is_in_thousands = any(
            unit.dimension in ("money", "any") and unit.size == 1000 for unit in self._general
        )
        if kind is Kind.PRICE and is_in_thousands and not self._has_amounts:
            raise self._unsure(column, "the title says thousands, and there are only prices for it to mean")
        return None

    def _money_unit(self, column: str) -> Unit | None:
        named = [unit for unit in self._general if unit.dimension in ("money", "any")]
        # In 単位:円、百万円 the plain yen is for prices, and "USD, in millions" is one unit in two parts.
        multiple = self._one_size(column, [unit for unit in named if unit.size != 1])
        if multiple is None and (hint := next(filter(hints_at_multiple, self._remarks), None)):
            raise self._unsure(column, f"{hint[:80]!r} may name a unit that we do not know")
        currencies = {unit.currency for unit in named if unit.currency}
        if not named:
            return None
        return Unit(
            "money", multiple.size if multiple else 1, currencies.pop() if len(currencies) == 1 else None
        )

    def _check_shares_are_single(self, column: str) -> None:
        multiples = [unit for unit in self._general if unit.dimension in ("money", "any") and unit.size != 1]
        if column == "volume" or not multiples or any(map(_SHARES_EXCEPTED.search, self._remarks)):
            return
        if any(unit.dimension == "any" for unit in multiples):
            raise self._unsure(column, f"the title's unit may or may not cover {column}")
        self._source.reading.find("unit_assumed.single_shares", self._header.line, column=column)

    def _only(self, column: str, dimension: str) -> Unit | None:
        return self._one_size(column, [unit for unit in self._general if unit.dimension == dimension])

    def _one_size(self, column: str, units: list[Unit]) -> Unit | None:
        if len({unit.size for unit in units}) > 1:
            raise self._unsure(
                column, f"the titles and notes name several units that could be that of {column}"
            )
        return units[0] if units else None

    def _unsure(self, column: str, cause: str) -> IngestError:
        return self._source.refuse(self._header.line, f"{cause}. {_advice(column)}")


def _advice(column: str) -> str:
    return f"Name the unit in the header, or set scale.{column} in [[ingest.files]]."


def unit_columns(header: Header) -> list[int]:
    """Columns in which each row may name its unit."""
    return [index for index, label in enumerate(header.labels) if fold(label) in _UNIT_LABELS]


def units_in_rows(source: Source, body: Body, columns: list[int]) -> list[str]:
    """The units that such columns name, as remarks. All rows must agree on the size."""
    remarks = []
    for layer in (layer for index in columns for layer in body.columns[index].layers):
        distinct = Distinct(layer)
        texts = distinct.texts()
        sizes = [max(unit.size, 1) if (unit := parse_unit(text)) else 1 for text in texts]
        if (row := distinct.first_row([size != sizes[0] for size in sizes])) is not None:
            cause = "the rows name different units. Save the rows of each unit in a file of their own."
            raise source.refuse(int(body.lines[row]), cause)
        remarks += [
            f"unit: {text}"
            for text, size in zip(texts, sizes, strict=True)
            if size != 1 or hints_at_multiple(text)
        ]
    return remarks
