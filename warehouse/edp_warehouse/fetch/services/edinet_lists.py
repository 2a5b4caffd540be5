"""What EDINET's daily lists of filings say: which reports there are, and which were withdrawn or restricted."""

import re
from typing import Any, TypedDict

_REPORTS = ("120", "130", "140", "150", "160", "170")
"""Annual, quarterly and half-year reports, each followed by its amendment."""
_AS_CSV, _AS_XBRL = "5", "1"
_WITHDRAWN_BY_STATUS = {"1": "parentDocID", "2": "docID"}
"""A notice of withdrawal names the report as its parent. The report's own entry is marked a night later."""


class DayList(TypedDict, total=False):
    """What is remembered of one day."""

    reports: list[list[str]]
    """The firm, document, form and parent document of each."""
    withdrawn: list[str]
    restricted: list[str]
    """Documents whose disclosure was stopped or resumed, in whole or in part."""


def day_list(results: list[dict[str, Any]]) -> DayList:
    listed = DayList()
    for filing in results:
        document = filing.get("docID") or ""
        if withdrawn := _WITHDRAWN_BY_STATUS.get(filing.get("withdrawalStatus") or ""):
            listed.setdefault("withdrawn", []).append(filing.get(withdrawn) or document)
            continue
        if (filing.get("disclosureStatus") or "0") != "0":
            listed.setdefault("restricted", []).append(document)
        if (
            filing.get("secCode")
            and filing.get("docTypeCode") in _REPORTS
            and not filing.get("fundCode")
            and "1" in (filing.get("csvFlag"), filing.get("xbrlFlag"))
            and re.fullmatch(r"\w+", document, re.ASCII)
        ):
            form = _AS_CSV if filing.get("csvFlag") == "1" else _AS_XBRL
            report = [filing["secCode"][:4], document, form, filing.get("parentDocID") or ""]
            listed.setdefault("reports", []).append(report)
    return listed


class Filings:
    """The lists of all days together, given in the order of the days."""

    def __init__(self, lists: list[DayList], missing_days: list[str]) -> None:
        self.missing_days = missing_days
        self._reports = [report for listed in lists for report in listed.get("reports", ())]
        self.restricted = {document for listed in lists for document in listed.get("restricted", ())}
        self.withdrawn = {document for listed in lists for document in listed.get("withdrawn", ())}
        for _, document, _, parent in self._reports:
            if parent in self.withdrawn:  # an amendment goes with its report
                self.withdrawn.add(document)

    def reports_of(self, firm: str) -> dict[str, str]:
        """The form in which to ask for each document."""
        return {
            document: form
            for code, document, form, _ in self._reports
            if code == firm and document not in self.withdrawn
        }
