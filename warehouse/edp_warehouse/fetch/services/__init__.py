"""The sources, one module each. docs/fetch.md cites what each one's behaviour rests on.

A source of firms is a class whose `fetch` brings one firm up to date. A source of rates is a function.
"""

from collections.abc import Callable
from typing import Protocol

from edp_warehouse.fetch.downloads import Job
from edp_warehouse.fetch.services import edinet, jquants, rates, sec, yahoo


class FirmSource(Protocol):
    def fetch(self, firm: str) -> None: ...


FIRM_SOURCES: dict[str, Callable[[Job], FirmSource]] = {
    "jquants": jquants.JQuants,
    "sec": sec.Sec,  # before the prices, which a second class of shares does not need
    "yahoo": yahoo.Yahoo,
    "edinet": edinet.Edinet,
}
RATE_SOURCES: dict[str, Callable[[Job], None]] = {"mof": rates.fetch_jgb, "treasury": rates.fetch_treasury}
