"""An EDINET report: whose it is, since when it is known, and which balance sheets it holds."""

import re
from datetime import date
from pathlib import PurePosixPath

from edp_ingest.files.archives import Document
from edp_ingest.parsing.dates import parse_date
from edp_ingest.parsing.text import tidy
from edp_ingest.sources.edinet.balance_sheet import STANDARDS, Standard, balance_sheet, leading_fact
from edp_ingest.sources.edinet.facts import PARENT_ONLY, Filing, from_csv, from_xbrl
from edp_ingest.sources.edinet.shares import share_count
from edp_ingest.sources.japan import firm_record, listing_batches, short_code
from edp_ingest.spec.reading import Precedence, Reading, Record, records_batch
from edp_ingest.tables.layouts.source import Source

_INTERIM = ("InterimInstant", "CurrentQuarterInstant")
_AMENDED_ON = re.compile(r"((?:令和|平成)? ?[\d元]+ ?年 ?\d+ ?月 ?\d+ ?日) ?付け? ?の?訂正")


def read(source: Source) -> bool:
    filing = from_csv(source.sheet, source.reading)
    if filing:
        _read(filing, source.document)
    return filing is not None


def read_xbrl(document: Document) -> Reading:
    reading = Reading(document.name)
    _read(from_xbrl(document.path, reading), document)
    reading.read_as += " (XBRL)"
    return reading


def _read(filing: Filing, document: Document) -> None:
    reading, filer = filing.reading, filing.about("EDINETCodeDEI")
    if document.file_name.startswith("jpaud") or not filer:
        reading.skipped = "it is an attachment, such as an audit report, and no EDINET report"
        reading.is_skip_expected = True
        return
    if filing.about("FundCodeDEI") or document.file_name.startswith("jpsps"):
        reading.skipped = "it is the EDINET report of a fund, whose balance sheet is not its manager's"
        return
    filed = filing.day("FilingDateCoverPage")
    if _is_amendment(filing) and (filed := _amended_on(filing, document, filed)) is None:
        reading.skipped = (
            "it is an amended EDINET report that does not show when it was amended. "
            "End its name with that day, as in report_2024-02-14.csv"
        )
        return
    standard = filing.about("AccountingStandardsDEI")
    is_consolidated = filing.about("WhetherConsolidatedFinancialStatementsArePreparedDEI").lower() == "true"
    code = short_code(filing.about("SecurityCodeDEI")) or filer
    names = STANDARDS.get(standard.casefold())
    known = {"firm_id": code, "available_on": filed}
    statements = _statements(filing, document, names, known, is_consolidated) if names else []
    if not statements:
        reading.skipped = "it is an EDINET filing without a balance sheet that we can read"
        return
    scope = "consolidated" if is_consolidated else "parent only"
    reading.read_as = f"EDINET filing of {code}, {standard}, {scope}"
    about = {"name": filing.about("FilerNameInJapaneseDEI"), "line": statements[0]["line"]}
    firm = firm_record(about, code, None)
    reading.batches += listing_batches([firm], Precedence.SIDE_NOTE, {filer: firm})
    reading.batches.append(records_batch("statements", statements, Precedence.OFFICIAL))


def _is_amendment(filing: Filing) -> bool:
    return filing.about("AmendmentFlagDEI").lower() == "true" or "訂正" in filing.about(
        "DocumentTitleCoverPage"
    )


def _amended_on(filing: Filing, document: Document, first_filed: date | None) -> date | None:
    """An amendment's cover keeps the original's date. Its own is in the title and ends the file's name."""
    title = tidy(filing.about("DocumentTitleCoverPage"))
    written = [*_AMENDED_ON.findall(title), PurePosixPath(document.file_name).stem[-10:]]
    days = [day for text in written if (day := parse_date(text).get("ymd"))]
    if re.match(r"\W*(?:訂正|[^(]*の訂正)", title) and first_filed:  # the amending report's own cover
        days.append(first_filed)
    return max((day for day in days if not first_filed or day >= first_filed), default=None)


def _statements(
    filing: Filing, document: Document, names: Standard, known: Record, is_consolidated: bool
) -> list[Record]:
    # A group's parent-only figures are never a stand-in: they can be a fraction of the whole.
    scopes = [""] if is_consolidated else [PARENT_ONLY, ""]
    statements, latest = [], ""
    for period_end, instants in _periods(filing, document):
        places = ((instant, scope) for scope in scopes for instant in instants)
        place = next((place for place in places if leading_fact(filing, "".join(place), names)), None)
        if place and (sheet := balance_sheet(filing, *place, names, known | {"period_end": period_end})):
            statements.append(sheet)
            latest = place[0]
    if statements:
        statements[-1] |= share_count(filing, latest, statements[-1])
    return statements


def _periods(filing: Filing, document: Document) -> list[tuple[date, tuple[str, ...]]]:
    """The end of each period that it reports, with the contexts that may stand for that day."""
    period_end = filing.day("CurrentPeriodEndDateDEI")
    if period_end is None:
        return []
    # A registration statement calls its last full year the prior one, and may add a part of the next.
    year = ("CurrentYearInstant", "Prior1YearInstant")
    interim_end = filing.day("EndDateOfQuarterlyOrSemiAnnualPeriodOfNextFiscalYearDEI")
    if interim_end and interim_end > period_end:
        return [(period_end, year), (interim_end, _INTERIM)]
    is_registration = "-srs-" in document.file_name or "届出書" in filing.about("DocumentTitleCoverPage")
    if is_registration and filing.about("TypeOfCurrentPeriodDEI") in ("FY", ""):
        return [(period_end, year)]
    return [(period_end, ("CurrentYearInstant", *_INTERIM))]
