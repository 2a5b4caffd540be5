"""EDGAR's Financial_Report.xlsx: a cover, the statements, and a sheet for each note and table of a filing."""

import re

from edp_ingest.files.sheet import MemorySheet, Sheet
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.text import fold
from edp_ingest.parsing.titles import mentions

_STATEMENTS = {
    "balance sheet": re.compile(r"balance sheet|financial (?:position|condition)"),
    "income": re.compile(r"operations|income|earnings|\bloss\b"),
}
_NOTE = re.compile(r"\((?:parenthetical|details?|tables?|policies)")
_SHARES = "entitycommonstocksharesoutstanding"


class Filing:
    """Follows a workbook's sheets in order. The notes repeat the statements' labels, for segments and subsidiaries."""

    def __init__(self) -> None:
        self._wanted: dict[str, re.Pattern[str]] | None = None

    def part(self, sheet: Sheet) -> Sheet | None:
        """What to read of the next sheet: all of it, unless the workbook is a filing's."""
        if self._wanted is None:
            labels = {fold(row.cells[0]) for row in sheet.head}
            if "documenttype" not in labels or not any(label.startswith("entity") for label in labels):
                return sheet
            self._wanted = dict(_STATEMENTS)
            return _share_count(sheet)
        title = sheet.head[0].cells[0].casefold() if sheet.head else ""
        name = next((name for name, pattern in self._wanted.items() if pattern.search(title)), None)
        if name is None or _NOTE.search(title):
            return None
        del self._wanted[name]
        return sheet


def _share_count(cover: Sheet) -> Sheet | None:
    """A table of the count of all classes, for the period that the filing reports."""
    rows = list(cover.rows())
    counts = [
        (line, number.point)
        for line, cells in rows
        if fold(str(cells[0])) == _SHARES
        and (number := next(filter(None, (parse_number(str(cell)) for cell in cells[1:] if cell)), None))
    ]
    dated = [row.cells for row in cover.head if fold(row.cells[0]) == "documentperiodenddate"]
    dated += [row.cells[:2] for row in cover.head[:2]]
    period = next(
        (each for cells in dated for each in mentions(" | ".join(cells[1:])) if each.precision == 2), None
    )
    if not counts or period is None:
        return None
    multiple = re.search(r"(?i)shares in (\w+)", cover.head[0].cells[0])
    header = ["period_end", f"shares_outstanding ({multiple[1]})" if multiple else "shares_outstanding"]
    line, total = counts[0][0], sum(count or 0 for _, count in counts)
    return MemorySheet([(line - 1, header), (line, [period.text, total])], title=cover.title)
