"""Whether the shares that a US filer counts are those that Yahoo prices.

They are not where the listed share is a depositary receipt, or the count is in the units of another class.
The verdict is written into the saved facts, so that it holds however they come to be loaded.
"""

import csv
import json
import math
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from edp_ingest.sources.sec_companyfacts import LISTING, ShareFacts, share_facts
from edp_warehouse.fetch.downloads import Job
from edp_warehouse.fetch.errors import MissingKeyError
from edp_warehouse.fetch.firms import firm_id
from edp_warehouse.fetch.services.sec_filers import Filers, facts_file
from edp_warehouse.fetch.services.yahoo import Yahoo, prices_file
from edp_warehouse.terminal import console

# Bounds on our market cap over another's figure. The public float leaves out what insiders hold.
_AGREES_WITH_YAHOO = (1 / 1.5, 1.5)
_AGREES_WITH_FLOAT = (1 / 1.5, 1.8)
_MAY_AGREE_WITH_FLOAT = (1 / 3, 3.3)
_USUAL_PRICE_TO_BOOK = 3


@dataclass(frozen=True)
class _Verdict:
    ratio: float | None = 1
    """Counted shares to one listed share. None if that is unknown, so that the counts are of no use."""
    doubt: str = ""
    is_checked: bool = True


class _Quotes:
    """A saved history from Yahoo, whose closes are adjusted for all its splits."""

    def __init__(self, table: bytes) -> None:
        rows = {
            date.fromisoformat(row["Date"][:10]): row for row in csv.DictReader(table.decode().splitlines())
        }
        self.closes = {day: close for day, row in rows.items() if (close := float(row.get("Close") or 0)) > 0}
        self._splits = {
            day: ratio for day, row in rows.items() if (ratio := float(row.get("Stock Splits") or 0))
        }

    def market_cap(self, counts: dict[date, float], day: date) -> float:
        """From the count and the close that are nearest to the day."""
        counted, priced = (min(days, key=lambda each: abs(each - day)) for days in (counts, self.closes))
        since = math.prod(ratio for ex_date, ratio in self._splits.items() if ex_date > counted)
        return counts[counted] * since * self.closes[priced]


def check_share_units(job: Job, wanted: dict[str, list[str]], new: Collection[str]) -> list[str]:
    """Mark every saved filer's facts, and return the failures of the firms of this run."""
    filers, failures, unchecked = Filers(job.downloads), [], []
    ratios = {firm_id(name): ratio for name, ratio in job.settings.share_ratios.items()}
    for firm, filer in filers.current.items():
        is_priced = firm in wanted.get("yahoo", ())
        verdict = _Verdict(ratios[firm]) if firm in ratios else _judged(job, firm, filer, may_ask=is_priced)
        for each in filers.all_of(firm):
            _mark(job, each, verdict)
        if verdict.ratio is None and (is_priced or firm in wanted.get("sec", ())):
            failures.append(
                f"{firm} has no market cap: {verdict.doubt}. Set fetch.share_ratios.{firm} to the number of its "
                "reported shares that one listed share stands for, which is 1 for an ordinary share"
            )
        if not verdict.is_checked and is_priced and firm in new:
            unchecked.append(firm)
    if unchecked:
        console.warn(
            f"The share counts of {', '.join(unchecked)} could be checked against neither a public float nor "
            "Yahoo's market cap. For one that is listed as depositary receipts, set fetch.share_ratios."
        )
    return failures


def _judged(job: Job, firm: str, filer: str, *, may_ask: bool) -> _Verdict:
    """One figure that agrees is enough: a founder's stake lowers the float, and Yahoo may count one class."""
    table, content = job.downloads.read(prices_file(firm)), _saved_facts(job, filer)
    facts = share_facts(content) if table else None
    if not (table and facts and facts.counts and (quotes := _Quotes(table)).closes):
        return _Verdict(is_checked=False)
    to_float = None
    if facts.public_float:
        day, amount = facts.public_float
        to_float = quotes.market_cap(facts.counts, day) / amount
        if _is_within(to_float, _AGREES_WITH_FLOAT):
            return _Verdict()
    if to_yahoo := _to_yahoo(job, firm, facts, quotes, may_ask=may_ask):
        if _is_within(to_yahoo, _AGREES_WITH_YAHOO):
            return _Verdict()
        return _Verdict(None, f"its share count times its price is {to_yahoo:.3g} times Yahoo's market cap")
    if to_float:
        doubt = f"its share count times its price is {to_float:.3g} times its public float"
        if not facts.is_foreign and _is_within(to_float, _MAY_AGREE_WITH_FLOAT):
            return _Verdict(1, doubt)
        return _Verdict(None, doubt)
    if facts.is_foreign:
        return _Verdict(None, "it is a foreign filer, whose listed shares may be depositary receipts")
    if facts.book:
        market_cap, (assets, equity) = quotes.market_cap(facts.counts, job.today), facts.book
        if market_cap > _USUAL_PRICE_TO_BOOK * equity:
            doubt = "its share count times its price is far above its book value, and nothing confirms it"
            # A firm with little equity is dear by its book at any price, but seldom worth all its assets.
            return _Verdict(None if market_cap > assets else 1, doubt)
    return _Verdict(is_checked=False)


def _to_yahoo(job: Job, firm: str, facts: ShareFacts, quotes: _Quotes, *, may_ask: bool) -> float | None:
    """Our market cap over Yahoo's. Once they agree, it is asked again only for a new count."""
    known, counted = job.downloads.recall("share_units"), max(facts.counts).isoformat()
    checked, ratio = known.get(firm, ("", None))
    if may_ask and not (checked == counted and _is_within(ratio, _AGREES_WITH_YAHOO)):
        try:
            theirs = Yahoo(job).market_cap(firm)
        except MissingKeyError:
            theirs = None
        if theirs:
            ratio = quotes.market_cap(facts.counts, job.today) / theirs
            known[firm] = counted, ratio
    return ratio


def _is_within(ratio: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= ratio <= bounds[1]


def _saved_facts(job: Job, filer: str) -> dict[str, Any]:
    try:
        return json.loads(job.downloads.read(facts_file(filer)) or b"{}")
    except ValueError:  # loading it will say so
        return {}


def _mark(job: Job, filer: str, verdict: _Verdict) -> None:
    content = _saved_facts(job, filer)
    listing = {"ratio": verdict.ratio, "is_doubtful": bool(verdict.doubt)}
    as_served = {key: value for key, value in content.items() if key != LISTING}
    marked = as_served | {LISTING: listing} if verdict.is_checked else as_served
    if content and marked != content:
        job.downloads.save(facts_file(filer), json.dumps(marked).encode())
