"""Numbers as people write them."""

import re
from typing import Literal, NamedTuple

from edp_ingest.parsing.text import tidy
from edp_ingest.parsing.units import Unit, parse_unit

Mark = Literal["point", "comma"]

_WRITTEN = re.compile(
    r"(?P<sign>[-+△▲]?) ?(?P<currency>[$¥€£\\]|US\$|₹|[A-Z]{3} ?)? ?(?P<late_sign>-?)"
    r"(?P<digits>[0-9](?:[0-9.,' ]*[0-9])?\.?|[.,][0-9]+)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    r"(?P<last_sign>-?) ?(?P<unit>[^0-9]*)"
)
_NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)|#(?:div/0|num|value|ref)!|#name\?", re.IGNORECASE)


def _grouping(separator: str, decimal: str) -> re.Pattern[str]:
    in_threes = rf"[1-9][0-9]{{0,2}}(?:[{separator}' ][0-9]{{3}})+"
    in_lakhs = rf"[1-9][0-9]?(?:{separator}[0-9]{{2}})+{separator}[0-9]{{3}}"
    return re.compile(rf"(?:[0-9]*|{in_threes}|{in_lakhs})(?:{decimal}[0-9]*)?")


_DIGITS: dict[Mark, re.Pattern[str]] = {"point": _grouping(",", r"\."), "comma": _grouping(r"\.", ",")}


class Number(NamedTuple):
    """What a cell means under each decimal mark; None where it makes no sense under that mark."""

    point: float | None
    comma: float | None
    unit: Unit | None = None

    def under(self, mark: Mark) -> float | None:
        return self.point if mark == "point" else self.comma

    @property
    def shows(self) -> Mark | None:
        """The decimal mark that this cell proves its file to use."""
        return "point" if self.comma is None else "comma" if self.point is None else None

    @property
    def is_ambiguous(self) -> bool:
        return self.shows is None and self.point != self.comma and self.point == self.point


def parse_number(text: str) -> Number | None:
    """Read 1,234.5, 1.234,5, △12, (12), １２, 1.5% or ¥300; None if it is no number."""
    text = tidy(text)
    if _NOT_FINITE.fullmatch(text):
        return Number(float("nan"), float("nan"))
    bracketed = re.fullmatch(r"([$¥€£]?) ?\( ?(.*?) ?\)(%?)", text)
    match = _WRITTEN.fullmatch("".join(bracketed.groups()) if bracketed else text)
    if match is None:
        return None
    signs = match["sign"] + match["late_sign"] + match["last_sign"] + ("-" if bracketed else "")
    suffix = (match["currency"] or "") + match["unit"]
    unit = parse_unit(suffix) if suffix else None
    if len(signs) > 1 or (suffix and unit is None):
        return None
    digits, exponent = match["digits"], match["exponent"] or ""

    def value(mark: Mark) -> float | None:
        if exponent and re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
            plain = digits.replace(",", ".")  # nobody groups thousands before an exponent
        elif _DIGITS[mark].fullmatch(digits):
            plain = (
                re.sub("[,' ]", "", digits)
                if mark == "point"
                else re.sub("[.' ]", "", digits).replace(",", ".")
            )
        else:
            return None
        return float(plain + exponent) * (-1 if signs not in ("", "+") else 1)

    number = Number(value("point"), value("comma"), unit)
    return None if number.point is None and number.comma is None else number
