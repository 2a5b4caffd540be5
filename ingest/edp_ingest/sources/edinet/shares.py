"""Ordinary shares outstanding in an EDINET filing. Before 2019 the counts are only in its text."""

import re

from edp_ingest.sources.edinet.facts import COVER, PARENT_ONLY, Filing, numbers_after
from edp_ingest.sources.splits import is_split_ratio
from edp_ingest.spec.reading import Record

_ISSUED = "NumberOfIssuedShares{}IssuedSharesTotalNumberOfSharesEtc"
_ORDINARY = f"{COVER}_OrdinaryShareMember"


def share_count(filing: Filing, instant: str, statement: Record) -> Record:
    at_end, at_filing = _issued(filing, instant)
    if not (issued := at_end or at_filing):
        filing.flag("no_share_count", statement)
        return {}
    outstanding = issued - _treasury(filing, instant, issued, statement)
    if at_end and at_filing and not 0.6 < at_filing / at_end < 1.09:
        # Splits often take effect the day after a period ends, and go ex just before it. The count at the
        # period's end is then on the old basis although no split follows it.
        return {
            "shares_outstanding": outstanding * at_filing / at_end,
            "shares_date": statement["available_on"],
        }
    day = statement["period_end" if at_end else "available_on"]
    return {"shares_outstanding": outstanding, "shares_date": day}


def _issued(filing: Filing, instant: str) -> tuple[float | None, float | None]:
    """At the period's end, and on the day of filing."""

    def tagged(*moments: str) -> float | None:
        elements = map(_ISSUED.format, moments)
        # The total would include preferred shares.
        counts = (filing.amount(context, name) for name in elements for context in (_ORDINARY, COVER))
        return next(filter(None, counts), None)

    at_end, at_filing = tagged("AsOfFiscalYearEnd"), tagged("AsOfFilingDate", "")
    if at_end or at_filing:
        return at_end, at_filing
    printed = _printed(filing.text("IssuedSharesTotalNumberOfSharesEtcTextBlock"), "普通株式")
    if len(printed) == 2:
        return printed[0], printed[1]
    summary = "TotalNumberOfIssuedSharesSummaryOfBusinessResults"
    at_end = filing.amount(instant + PARENT_ONLY, summary) or filing.amount(instant, summary)
    return at_end or next(iter(printed), None), None


def _treasury(filing: Filing, instant: str, issued: float, statement: Record) -> float:
    """Treasury shares on the basis of the issued count. Their table may be of an earlier record date."""
    held = filing.amount(instant, "TotalNumberOfSharesHeldTreasurySharesEtc")
    if held is None:
        held = max(_printed(filing.text("TreasurySharesEtcTextBlock"), "(?<!合)計"), default=0)
    issued_then = filing.amount(instant, "NumberOfSharesIssuedSharesVotingRights") or max(
        _printed(filing.text("IssuedSharesVotingRightsTextBlock"), "発行済株式総数"), default=0
    )
    all_classes = filing.amount(COVER, _ISSUED.format("AsOfFiscalYearEnd")) or issued
    if not held or not issued_then or abs(all_classes / issued_then - 1) < 0.001:
        return held
    change = all_classes / issued_then
    # The nearest tenth, because options may have been exercised as well.
    is_split = change > 1.09 and (is_split_ratio(change) or abs(round(change, 1) / change - 1) < 0.002)
    if is_split or change < 0.6:
        held, outcome = held * change, "split"
    elif change < 1:
        held, outcome = max(0, held - (issued_then - all_classes)), "cancelled"
    else:
        return held
    filing.flag(f"treasury_shares_rebased.{outcome}", statement, then=issued_then, now=all_classes)
    return held


def _printed(text: str, label: str) -> list[float]:
    unit = 1000 if re.search(r"数 ?\(千株\)", text) else 1
    return [count * unit for count in numbers_after(label, text)]
