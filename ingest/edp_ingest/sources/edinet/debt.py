"""Loans, bonds and commercial paper in an EDINET balance sheet, by the names of their elements."""

import re

from edp_ingest.sources.edinet.facts import Filing
from edp_ingest.spec.reading import Record

# Most names end in CL (current) or NCL (non-current), and then IFRS or an industry's code such as ELE.
_TERM_SUFFIX = re.compile(r"(N?CL)(?:IFRS|[A-Z]{3})?\d?$")
_DEBT = re.compile(
    "LoansPayable|Borrowing|Bonds|TermDebt|CommercialPaper|InterestBearing"
    "|CurrentPortionOfNon[Cc]urrentLiabilities"
)
_DEBT_IF_A_LIABILITY = re.compile("Loan|Bond|Debt|CallMoney")
_NOT_DEBT = re.compile(
    "Provision|Allowance|Reserve|Receivable|Guarantee|Accrued|Deposit|Total|DebtCredit|Cost|Ratio|Pledge"
    "|Collateral|Assets|Investment|InterestPayable|SummaryOfBusinessResults"
    "|(?:CA|IOA|DA)(?:IFRS|[A-Z]{3})?$"
)
_LONG_FOR_CERTAIN = re.compile(
    "(?:Excluding|Less|NetOf)CurrentPortion|^Non[Cc]urrent|Non[Cc]urrent(?:IFRS)?$"
)
_SHORT = re.compile("ShortTerm|Current|WithinOneYear|CommercialPaper")
_LONG = re.compile("LongTerm|^(?:Convertible|Subordinated)?Bond(?!sAnd)")
# Notes break these lines into their parts, in the same context.
_COMBINED = re.compile("BondsAndBorrowings|InterestBearingLiabilities")
_PART_OF = {"BorrowingsOnGensaki": "LoansPayableSecuredBySecurities"}


def debt(filing: Filing, context: str, statement: Record) -> Record:
    current = statement.get("current_liabilities")
    if current is None:  # banks and insurers do not split their liabilities by term
        return {}
    names = _debt_names(filing, context, statement["line"])

    def items(term: str | None) -> list[str]:
        own = [name for name in names if _term(name) == term]
        return [name for name in own if _COMBINED.match(name)][:1] or own

    def total(names: list[str], most: float) -> float | None:
        amount = sum(filing.amount(context, name) or 0 for name in names)
        if amount > most * 1.001:
            filing.flag("debt_exceeds_liabilities", statement, items=", ".join(names))
            return None
        return amount if names else None

    if unplaced := items(None):
        filing.flag("debt_term_unknown", statement, items=", ".join(unplaced))
    long_names, non_current = items("NCL"), statement["total_liabilities"] - current
    bonds = [name for name in long_names if "Bond" in name and not re.search("Borrowing|Loan", name)]
    return {
        "short_term_debt": total(items("CL"), current),
        "long_term_debt": total(long_names, non_current),
        "long_term_bonds": total(bonds, non_current),
    }


def _debt_names(filing: Filing, context: str, total_line: int) -> list[str]:
    facts = filing.contexts[context]
    names = [
        name
        for name in facts
        if (_DEBT.search(name) or (_TERM_SUFFIX.search(name) and _DEBT_IF_A_LIABILITY.search(name)))
        and not _NOT_DEBT.search(name)
    ]
    if any(facts[name].line < total_line for name in names):
        # The facts are in the order of the page, so those after the total belong to the notes.
        names = [name for name in names if facts[name].line < total_line or _TERM_SUFFIX.search(name)]
    parts = tuple(part for part, whole in _PART_OF.items() if any(name.startswith(whole) for name in names))
    return [name for name in names if not name.startswith(parts)]


def _term(name: str) -> str | None:
    if suffix := _TERM_SUFFIX.search(name):
        return suffix[1]
    if _LONG_FOR_CERTAIN.search(name):
        return "NCL"
    return "CL" if _SHORT.search(name) else "NCL" if _LONG.search(name) else None
