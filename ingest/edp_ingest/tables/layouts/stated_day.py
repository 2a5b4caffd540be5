"""The day of a sheet that has no column for it."""

from edp_ingest.parsing.titles import Mention, stated_period
from edp_ingest.tables.layouts.source import Source


def stated_day(source: Source, titles: int) -> Mention | None:
    """From the first `titles` rows, else the name of the sheet, else that of the file. A year is too vague."""
    title = " | ".join(cell for row in source.sheet.head[:titles] for cell in row.cells[:50] if cell)
    found = map(stated_period, (title, source.sheet.title or "", source.document.stem))
    return next((each for each in found if each and each.precision), None)
