"""The SEC's companyfacts JSON: each balance sheet as first filed, and again whenever a filing revised it."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from edp_ingest.sources.sec_debt import DEBT_TAGS, debt_by_term
from edp_ingest.spec.errors import refusal
from edp_ingest.spec.reading import Precedence, Reading, Record, records_batch

# US GAAP names, then IFRS ones. The first that a filing has is used.
_CONCEPTS = {
    "liabilities": "Liabilities",
    "current": "LiabilitiesCurrent CurrentLiabilities",
    "non_current": "LiabilitiesNoncurrent NoncurrentLiabilities",
    "assets": "Assets",
    "both_sides": "LiabilitiesAndStockholdersEquity EquityAndLiabilities",
    "equity": "StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest "
    "PartnersCapitalIncludingPortionAttributableToNoncontrollingInterest Equity",
    "parent_equity": "StockholdersEquity PartnersCapital EquityAttributableToOwnersOfParent",
    "minority": "MinorityInterest NoncontrollingInterests",
    "temporary": "TemporaryEquityCarryingAmountIncludingPortionAttributableToNoncontrollingInterests",
    "temporary_parent": "TemporaryEquityCarryingAmountAttributableToParent",
    "temporary_minority": "RedeemableNoncontrollingInterestEquityCarryingAmount",
    "cash": "CashAndCashEquivalentsAtCarryingValue CashAndCashEquivalents Cash",
}
_INCOME = ("NetIncomeLoss", "ProfitLossAttributableToOwnersOfParent", "ProfitLoss")
_COVER_SHARES = "EntityCommonStockSharesOutstanding"
_SHEET_SHARES = ("CommonStockSharesOutstanding", "NumberOfSharesOutstanding")
_AVERAGE_SHARES = (
    "WeightedAverageNumberOfSharesOutstandingBasic",
    "WeightedAverageNumberOfShareOutstandingBasicAndDiluted",
    "WeightedAverageShares",
    "WeightedAverageNumberOfDilutedSharesOutstanding",
)
_WANTED = {*" ".join(_CONCEPTS.values()).split(), *_INCOME, *DEBT_TAGS}
_WANTED |= {_COVER_SHARES, *_SHEET_SHARES, *_AVERAGE_SHARES}
_MOST_NOMINAL_SHARES = 1000  # some filers with several classes tag a token count beside those of the classes
# Proxy statements and prospectuses repeat figures, at times on the wrong scale. A 6-K holds a foreign interim report.
_PERIODIC = re.compile(r"(?:10-[KQ](?:T|SB|405)?|[24]0-F|6-K)(?:/A)?")
_YEAR_DAYS = range(350, 381)
_NOT_AS_SERVED = (AttributeError, KeyError, OverflowError, TypeError, ValueError)

LISTING = "edp_listing"
"""A key that `edp fetch` may add: the `ratio` of counted shares to listed ones, and whether that `is_doubtful`."""


@dataclass(frozen=True)
class ShareFacts:
    """What a filer says of its shares, in its own units."""

    counts: dict[date, float]
    public_float: tuple[date, float] | None
    """The latest market value of the shares that insiders do not hold, with its day."""
    book: tuple[float, float] | None
    """The latest total assets and equity."""
    is_foreign: bool


@dataclass
class _Filing:
    filed: date
    form: str
    instants: dict[tuple[date, str], dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    """By date and unit."""
    spans: dict[tuple[str, str, date, date], float] = field(default_factory=dict)
    """By concept, unit, start and end."""
    numbers: dict[tuple[date, str], int] = field(default_factory=dict)
    """A fact's place in its concept's list, which stands in for a line."""


def recognise(content: object) -> bool:
    return isinstance(content, dict) and "cik" in content and isinstance(content.get("facts"), dict)


def read(content: dict[str, Any], reading: Reading, mapped_firm: str | None, given_firm: str | None) -> None:
    try:
        cik = f"{int(content['cik']):010}"
        filings = _filings(content["facts"])
        listing = content.get(LISTING) or {"ratio": 1}
        per_share = listing["ratio"] and float(listing["ratio"])
    except _NOT_AS_SERVED as error:
        cause = f"it is not laid out as companyfacts are ({type(error).__name__}: {error}). Get it again."
        raise refusal(reading.name, None, cause) from error
    firm = f"CIK{cik}"
    statements = _statements(filings, firm)
    if not statements:
        reading.skipped = "it is SEC companyfacts without a balance sheet"
        return
    reading.read_as = f"SEC companyfacts of {content.get('entityName')} (JSON)"
    aliases = [{"alias": cik, "firm_id": firm, "line": 1}]
    if other_name := mapped_firm or given_firm:
        aliases.append({"alias": firm, "firm_id": other_name, "line": 1})
        reading.own_firm = None if mapped_firm else firm
    else:
        reading.note(f"firm {firm}; to join it to prices, give --firm or list it in aliases.csv")
    for row in statements:
        place = row["line"], firm, row["period_end"]
        if row["is_derived"]:
            reading.find("derived_liabilities.other_totals", *place, filed=row["available_on"])
        if not per_share:
            row["shares_outstanding"] = row["shares_date"] = None
        elif "shares_outstanding" in row:
            row["shares_outstanding"] /= per_share
            if row["is_average"]:
                reading.find("average_share_count", *place, filed=row["available_on"])
    if not per_share:
        reading.find("share_unit.unknown", None, firm)
    elif listing.get("is_doubtful"):
        reading.find("share_unit.doubtful", None, firm)
    elif per_share != 1:
        reading.find("share_unit.set", None, firm, ratio=f"{per_share:g}")
    elif LISTING not in content and filings[-1].form.startswith(("20-F", "40-F", "6-K")):
        reading.find("foreign_filer_shares", None, firm)
    about = {
        "firm_id": firm,
        "name": str(content.get("entityName") or "") or None,
        "currency": "USD",
        "line": 1,
    }
    reading.batches += [
        records_batch("aliases", aliases, Precedence.OFFICIAL),
        records_batch("firms", [about], Precedence.SIDE_NOTE),
        records_batch("statements", statements, Precedence.OFFICIAL),
    ]


def share_facts(content: dict[str, Any]) -> ShareFacts | None:
    """None for content that `read` would refuse."""
    try:
        filings = _filings(content["facts"])
        floats = [
            (date.fromisoformat(fact["end"]), fact["filed"], float(fact["val"] or 0))
            for concepts in content["facts"].values()
            for fact in concepts.get("EntityPublicFloat", {}).get("units", {}).get("USD", ())
        ]
    except _NOT_AS_SERVED:
        return None
    rows = _statements(filings, "")
    counts = {row["shares_date"]: row["shares_outstanding"] for row in rows if "shares_date" in row}
    day, _, amount = max(floats, default=(date.min, "", 0))
    is_recent = amount > 0 and (max(counts, default=date.max) - day).days < 2 * 365
    # A 6-K goes with either annual form, and Canada's filers of the 40-F list their ordinary shares.
    forms = [filing.form for filing in filings if not filing.form.startswith("6-K")] or ["20-F"]
    books = [
        (assets, assets - row["total_liabilities"]) for row in rows if (assets := row.get("total_assets"))
    ]
    return ShareFacts(
        counts,
        (day, amount) if is_recent else None,
        books[-1] if books else None,
        forms[-1].startswith("20-F"),
    )


def _filings(taxonomies: dict[str, Any]) -> list[_Filing]:
    filings: dict[tuple[str, str], _Filing] = {}
    for concepts in taxonomies.values():
        for concept in sorted(_WANTED & concepts.keys(), key=lambda name: (name != "Liabilities", name)):
            for unit, facts in concepts[concept]["units"].items():
                for number, fact in enumerate(facts, 1):
                    if not _PERIODIC.fullmatch(fact.get("form") or "10-K"):
                        continue
                    if fact["val"] is None or not math.isfinite(value := float(fact["val"])):
                        continue
                    key, end = (fact["filed"], fact.get("accn") or ""), date.fromisoformat(fact["end"])
                    if key not in filings:
                        filings[key] = _Filing(date.fromisoformat(fact["filed"]), str(fact.get("form")))
                    if fact.get("start"):
                        filings[key].spans[concept, unit, date.fromisoformat(fact["start"]), end] = value
                    else:
                        filings[key].instants[end, unit][concept] = value
                        filings[key].numbers.setdefault((end, unit), number)
    return [filings[key] for key in sorted(filings)]


def _statements(filings: list[_Filing], firm: str) -> list[Record]:
    rows: dict[tuple[date, date], Record] = {}
    known: dict[date, Record] = {}
    income: dict[tuple[str, str, date, date], float] = {}
    for filing in filings:
        income |= filing.spans
        # A convenience translation covers fewer facts than the currency of the accounts.
        units = Counter(
            unit for (_, unit), facts in filing.instants.items() if unit != "shares" for _ in facts
        )
        if not units:
            continue
        currency = units.most_common(1)[0][0]
        sheets = {
            end: sheet
            for (end, unit), facts in filing.instants.items()
            if unit == currency
            and end <= filing.filed
            and (sheet := _balance_sheet(facts, is_new=end not in known))
        }
        for end, sheet in sorted(sheets.items()):
            before = known.get(end, {})
            row = (before if before.get("currency") == currency else {}) | sheet | {"currency": currency}
            if "total_liabilities" not in row:
                continue
            if end >= max([*sheets, *known]):
                # Only from the period's own filing: later ones restate the count for later splits.
                shares = _shares(filing, end)
                is_correction = filing.form.endswith("/A") and not shares.get("is_average")
                row = row | shares if is_correction else shares | row
            if "net_income" not in row and (earned := _years_income(income, currency, end)) is not None:
                row["net_income"] = earned
            if row | {"is_derived": None} != before | {"is_derived": None}:
                known[end] = row
                place = {
                    "period_end": end,
                    "available_on": filing.filed,
                    "line": filing.numbers[end, currency],
                }
                rows[end, filing.filed] = row | place | {"firm_id": firm}
    return list(rows.values())


def _balance_sheet(facts: dict[str, float], *, is_new: bool) -> Record:
    """What one filing says of one date. Totals are never worked out across filings."""
    found = {
        item: next(facts[name] for name in names.split() if name in facts)
        for item, names in _CONCEPTS.items()
        if facts.keys() & set(names.split())
    }
    # Notes and the statement of equity mention old dates too, but are no balance sheet.
    if not found.keys() & {"liabilities", "both_sides", "current"} and not (is_new and "assets" in found):
        return {}
    assets = found.get("both_sides", found.get("assets"))
    equity = found.get("equity")
    if equity is None and "parent_equity" in found:
        equity = found["parent_equity"] + found.get("minority", 0)
    total = found.get("liabilities")
    if total is None and {"current", "non_current"} <= found.keys():
        total = found["current"] + found["non_current"]
    if total is None and assets is not None and equity is not None:
        temporary = found.get(
            "temporary", found.get("temporary_parent", 0) + found.get("temporary_minority", 0)
        )
        total = assets - equity - temporary
    debt = debt_by_term(facts)
    if debt["long_term_debt"] and total is not None and "current" in found:
        debt["long_term_debt"] = max(0, min(debt["long_term_debt"], total - found["current"]))
    sheet = {
        "total_liabilities": total,
        "is_derived": None if total is None else "liabilities" not in found,
        "current_liabilities": found.get("current"),
        **debt,
        "total_assets": assets,
        "cash": found.get("cash"),
    }
    return {column: value for column, value in sheet.items() if value is not None}


def _shares(filing: _Filing, end: date) -> Record:
    """Companyfacts leaves out counts that are given by class, so a firm with several has only its average."""
    counts = {day: facts for (day, unit), facts in filing.instants.items() if unit == "shares"}
    average = _average_shares(filing, end)
    least = _MOST_NOMINAL_SHARES if average > _MOST_NOMINAL_SHARES**2 else 0
    candidates = [(day, _COVER_SHARES) for day in sorted(counts, reverse=True) if day >= end]
    for day, concept in (*candidates, *((end, concept) for concept in _SHEET_SHARES)):
        if (count := counts.get(day, {}).get(concept, 0)) > least:
            return {"shares_outstanding": count, "shares_date": min(day, filing.filed), "is_average": False}
    return {"shares_outstanding": average, "shares_date": end, "is_average": True} if average else {}


def _average_shares(filing: _Filing, end: date) -> float:
    """Over the shortest period that ends with the balance sheet, or 0."""
    averages = [
        (end - start, _AVERAGE_SHARES.index(concept), count)
        for (concept, _, start, to), count in filing.spans.items()
        if concept in _AVERAGE_SHARES and to == end and count > 0
    ]
    return min(averages)[2] if averages else 0


def _years_income(income: dict[tuple[str, str, date, date], float], currency: str, end: date) -> float | None:
    """The twelve months to `end`: as filed, or the last full year rolled on by the year to date."""
    for concept in _INCOME:
        spans = {
            (start, to): value
            for (name, unit, start, to), value in income.items()
            if (name, unit) == (concept, currency)
        }
        years = {
            to: (start, value) for (start, to), value in spans.items() if (to - start).days in _YEAR_DAYS
        }
        if end in years:
            return years[end][1]
        for (start, to), this_part in spans.items():
            if to == end and (last_year := years.get(start - timedelta(1))):
                for (earlier_start, earlier_end), last_part in spans.items():
                    if earlier_start == last_year[0] and (end - earlier_end).days in _YEAR_DAYS:
                        return last_year[1] + this_part - last_part
    return None
