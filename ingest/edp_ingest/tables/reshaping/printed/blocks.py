"""Cutting a printed sheet into statements, which may stand side by side or one below the other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from edp_ingest.files.sheet import Value, as_text
from edp_ingest.parsing.text import fold
from edp_ingest.tables.layouts.source import Line
from edp_ingest.tables.layouts.wording import says
from edp_ingest.tables.reshaping.printed.items import Item, Names, is_figure, is_word
from edp_ingest.tables.reshaping.printed.periods import (
    Period,
    headed_periods,
    is_row_of_heads,
    period_cells,
    refined,
)

_ROWS_LOOKED_AT = 300


@dataclass
class Entry:
    line: int
    item: Item
    cells: Sequence[Value]

    @property
    def indent(self) -> int:
        return next((at for at, cell in enumerate(self.cells) if as_text(cell) == self.item.written), 0)


@dataclass
class Block:
    """The rows under one heading. Without periods, it is dated by the sheet's title."""

    line: int
    periods: list[Period] = field(default_factory=list)
    corner: list[str] = field(default_factory=list)
    """The row that names the periods."""
    heads: list[list[str]] = field(default_factory=list)
    """Rows that say what each column holds, such as 借方, 貸方 and 残高."""
    title: str = ""
    entries: list[Entry] = field(default_factory=list)

    @property
    def has_figures(self) -> bool:
        return any(entry.item.is_amount or entry.item.column is None for entry in self.entries)


def sides(rows: list[Line], names: Names) -> list[list[Line]]:
    """The halves of a balance sheet in account form, with assets on the left; or else the one sheet."""
    first_figures, labels = set(), set()
    for _, cells in rows[:_ROWS_LOOKED_AT]:
        figures = [index for index, cell in enumerate(cells) if is_figure(cell)]
        for index, cell in enumerate(cells):
            after = [place for place in figures if place > index]
            if after and is_word(cell) and names.item([as_text(cell)]).is_amount:
                labels.add(index)
                first_figures.add(after[0])
    cut = min((index for index in labels if index > min(first_figures)), default=None)
    if cut is None:
        return [rows]
    left, right = [], []
    for line, cells in rows:
        # An income statement below the two sides takes the whole width.
        is_whole = not any(map(is_figure, cells[:cut])) and not any(map(is_word, cells[cut:]))
        left.append((line, cells if is_whole and any(map(is_word, cells)) else cells[:cut]))
        right.append((line, cells[cut:]))
    return [left, right]


def blocks_of(rows: list[Line], names: Names, sheet_title: str | None) -> Iterator[Block]:
    """`sheet_title` is all the text above the first figures and the sheet's name. None if no row heads periods."""
    block, heading = Block(rows[0][0]), ""
    above: list[list[str]] = []
    width = max(len(cells) for _, cells in rows)
    for line, values in rows:
        cells = [as_text(value) for value in values]
        if not any(cells):
            continue
        found = (
            period_cells(cells, sheet_title) if sheet_title and _may_be_heading(block, cells, names) else {}
        )
        if found:
            periods = headed_periods(found, cells, above, width)
            if block.periods and not block.has_figures:
                block.periods = refined(block.periods, periods, cells)
            else:
                yield block
                block = Block(
                    line, periods, cells, title=" | ".join(cell for row in above for cell in row if cell)
                )
            continue
        first = min((period.columns.start for period in block.periods), default=len(cells))
        words = [as_text(value) for value in values[:first] if is_word(value)]
        item = names.item(words, heading) if words else None
        has_figures = any(map(is_figure, values[first if block.periods else 0 :]))
        is_text_item = block.periods and item and item.column and not item.is_amount and any(cells[first:])
        if item and (has_figures or is_text_item):
            block.entries.append(Entry(line, item, [*values, *[None] * (width - len(values))]))
            above = []
        elif not has_figures or not words:
            if is_row_of_heads(cells) and not (item and item.is_amount):
                if block.has_figures and not block.periods:
                    yield block
                    block = Block(line)
                block.heads += [] if block.has_figures else [cells + [""] * (width - len(cells))]
            elif words:
                heading = words[-1]
            above.append(cells)
        if item and has_figures and len(words) > 1 and words[0] != item.written:
            heading = words[0]
    yield block


def _may_be_heading(block: Block, cells: list[str], names: Names) -> bool:
    """A row of dates may be an item, such as the day of filing, and a row of amounts may look like dates."""
    label = next((cell for cell in cells if cell), "")
    item = names.item([label]) if is_word(label) else None
    column = item and item.column
    if item and item.is_amount and says(label, "section") and not any(map(is_figure, cells)):
        return True  # as where the periods stand beside 資産の部
    if column or not block.has_figures:
        return column in (None, "period_end", "firm_id")
    is_worded = not any(map(is_figure, cells))
    is_headed_so = (
        not cells[0] or fold(cells[0]) == fold("".join(block.corner[:1])) or says(cells[0], "statement")
    )
    return cells[1:] == block.corner[1:] or (is_worded and (is_headed_so or not block.periods))
