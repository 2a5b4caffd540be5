"""Several tables one below the other, each with its own header, as in IR BANK's file of all figures."""

from itertools import pairwise

from edp_ingest.files.sheet import HEAD_ROWS
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.tables.layouts.headers import is_known
from edp_ingest.tables.layouts.source import Source

_MOST_TITLES = 2


def parted(source: Source) -> list[Source]:
    head = source.sheet.head
    starts = [
        position
        for position, (row, below) in enumerate(pairwise(head[:HEAD_ROWS]))
        if is_known(row.cells[0]) and any(row.cells[1:]) and is_day_or_period(below.cells[0])
    ]
    if len({tuple(head[start].cells) for start in starts}) < 2 or source.mapping.columns:
        return []
    rows = list(source.sheet.rows())
    titles = rows[: starts[0]][:_MOST_TITLES]
    parts = []
    for start, end in pairwise([*starts, len(rows)]):
        body = rows[start + 1 : end]
        while end < len(rows) and not is_day_or_period(str(body[-1][1][0])):  # the next table's title
            body.pop()
        parts.append(source.rearranged(titles, rows[start], body))
    return parts
