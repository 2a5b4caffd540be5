"""What is known of data vendors' exports. The facts are in vendors.toml, which explains each field."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from importlib.resources import files

from edp_ingest.parsing.dates import Order
from edp_ingest.parsing.text import fold


@dataclass(frozen=True)
class Vendor:
    name: str
    marks: list[str]
    columns: dict[str, list[str]]
    multiples: dict[str, float] = field(default_factory=dict)
    split_adjusted: list[str] = field(default_factory=list)
    date_order: Order | None = None
    where: dict[str, str] = field(default_factory=dict)
    id_width: int = 0
    ticker: str | None = None
    restates_shares: bool = False
    currency: str | None = None

    @cached_property
    def names(self) -> dict[str, tuple[str, ...]]:
        return {column: tuple(map(fold, labels)) for column, labels in self.columns.items()}

    def column_of(self, label: str) -> str | None:
        return next((column for column, names in self.names.items() if fold(label) in names), None)


_FACTS = tomllib.loads(files(__package__).joinpath("vendors.toml").read_text(encoding="utf-8"))
VENDORS = {name: Vendor(name, **facts) for name, facts in _FACTS.items()}
TEXTBOOK = VENDORS["a Merton sheet"]
VENDOR_NAMES = frozenset(
    name
    for vendor in VENDORS.values()
    for names in vendor.names.values()
    for name in names
    if len(name) > 4 or not name.isascii()  # shorter ones are also tickers
)


def vendor_of(labels: Iterable[str]) -> Vendor | None:
    present = set(map(fold, labels))
    for vendor in VENDORS.values():
        if any(present.issuperset(map(fold, mark.split(" + "))) for mark in vendor.marks):
            return vendor
    return None
