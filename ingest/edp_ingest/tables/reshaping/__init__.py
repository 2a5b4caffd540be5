"""Sheets that are not one plain table, rearranged into tables with a header and a row for each key."""

from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.reshaping import item_values, items_as_rows, sections, series_columns


def plain_tables(source: Source) -> list[Source]:
    """The tables that the sheet rearranges to; none if it needs no rearranging."""
    if source.mapping.wide or not source.sheet.head:
        return []
    ways = (items_as_rows.turned, item_values.spread, series_columns.stacked, sections.parted)
    return next(filter(None, (way(source) for way in ways)), [])
