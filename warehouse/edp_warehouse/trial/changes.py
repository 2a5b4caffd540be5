"""The figures that can be changed, and how a change is written."""

import math
import re
import unicodedata
from typing import NamedTuple

from edp_warehouse.errors import UsageError


class Figure(NamedTuple):
    column: str  # of the scorer's input
    is_rate: bool = False
    is_signed: bool = False
    may_be_zero: bool = True
    of_accounts: bool = False


FIGURES = {
    "share_price": Figure("close", may_be_zero=False),
    "market_cap": Figure("market_cap", may_be_zero=False),
    "equity_vol": Figure("equity_vol", is_rate=True, may_be_zero=False),
    "equity_drift": Figure("equity_drift", is_rate=True, is_signed=True),
    "dividend_yield": Figure("dividend_yield", is_rate=True),
    "risk_free_rate": Figure("one_year_rate", is_rate=True, is_signed=True),
    "total_liabilities": Figure("total_liabilities", of_accounts=True),
    "total_assets": Figure("total_assets", may_be_zero=False, of_accounts=True),
    "net_income": Figure("net_income", is_signed=True, of_accounts=True),
    "cash": Figure("cash", of_accounts=True),
}
# The words of pd_drivers and of the input files.
_OTHER_NAMES = {
    "close": "share_price",
    "volatility": "equity_vol",
    "liabilities": "total_liabilities",
    "earnings": "net_income",
}
_HIGHEST_RATE = 10.0
_NUMBER = re.compile(
    r"(?P<sign>[+-]?)(?P<digits>(\d{1,3}(,\d{3})+|[\d_]*)(\.\d*)?(e[+-]?\d+)?)(?P<percent>%?)"
)


class Change(NamedTuple):
    name: str
    number: float
    kind: str  # "value", "add" or "share"

    def applied_to(self, old: float | None) -> float:
        figure = FIGURES[self.name]
        if self.kind == "value":
            new = self.number
        elif old is None:
            raise UsageError(f"The firm's {self.name} is not known, so give a value and not a change.")
        else:
            # Of its size, so that -30% makes a loss worse too.
            new = old + self.number * (abs(old) if self.kind == "share" else 1)
        if (
            not math.isfinite(new)
            or (new < 0 and not figure.is_signed)
            or (new == 0 and not figure.may_be_zero)
        ):
            raise UsageError(
                f"{self.name} cannot be {new:g}. To lower it by an amount, write {self.name}-=AMOUNT."
            )
        if figure.is_rate and abs(new) > _HIGHEST_RATE:
            raise UsageError(f"{self.name} is a fraction: write {new:g}% or {new / 100:g}.")
        return new


def read_changes(assignments: list[str]) -> list[Change]:
    changes = [_read(assignment) for assignment in assignments]
    names = [change.name for change in changes]
    if twice := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"{twice[0]} is changed twice.")
    return changes


def _read(assignment: str) -> Change:
    text = unicodedata.normalize("NFKC", assignment).replace(" ", "").replace("\N{MINUS SIGN}", "-").lower()
    name, has_value, value = text.partition("=")
    operator = name[-1:] if name.endswith(("+", "-")) else ""
    name = name.removesuffix(operator)
    name = _OTHER_NAMES.get(name, name)
    if name not in FIGURES:
        raise UsageError(f"There is no figure {name!r}. The figures are {', '.join(FIGURES)}.")
    forms = f"{name}=VALUE, {name}=-30%, {name}+=AMOUNT or {name}-=AMOUNT"
    parts = _NUMBER.fullmatch(value)
    if not (has_value and parts) or (operator and parts["sign"]):
        raise UsageError(f"Cannot read {assignment!r}. Write {forms}.")
    sign = operator or parts["sign"]
    try:
        number = float(sign + parts["digits"].replace(",", "")) / (100 if parts["percent"] else 1)
    except ValueError:
        raise UsageError(f"Cannot read {assignment!r}. Write {forms}.") from None
    if not parts["percent"]:
        return Change(name, number, "add" if operator or sign == "+" else "value")
    if FIGURES[name].is_rate and (operator or not sign):
        return Change(name, number, "add" if operator else "value")
    if not sign:
        raise UsageError(f"Give {assignment!r} a sign: {name}=+{value} or {name}=-{value}.")
    return Change(name, number, "share")
