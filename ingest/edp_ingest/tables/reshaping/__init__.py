"""Sheets that are not one plain table, rearranged into tables with a header and a row for each key."""

from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.reshaping import item_values, sections, series_columns
from edp_ingest.tables.reshaping.printed.turning import turned


def plain_tables(source: Source) -> list[Source]:
    """The tables that the sheet rearranges to; none if it needs no rearranging."""
    if source.mapping.wide or not source.sheet.head:
        return []
    ways = (item_values.spread, turned, series_columns.stacked, sections.parted)
    return next(filter(None, (way(source) for way in ways)), [])
