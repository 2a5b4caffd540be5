"""Turning a printed statement into a plain table with a row for each firm and period."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice, takewhile

from edp_ingest.files.sheet import Value, as_text
from edp_ingest.parsing.dates import parse_date
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.text import is_missing, tidy
from edp_ingest.parsing.titles import covers_a_year, mentions
from edp_ingest.parsing.units import units_in
from edp_ingest.tables.layouts.headers import filled_rightwards
from edp_ingest.tables.layouts.source import Line, Source
from edp_ingest.tables.layouts.stated_day import stated_day
from edp_ingest.tables.layouts.wording import says
from edp_ingest.tables.reshaping.printed.accounts import in_runs, sum_of
from edp_ingest.tables.reshaping.printed.blocks import Block, Entry, blocks_of, sides
from edp_ingest.tables.reshaping.printed.items import (
    Item,
    Names,
    bare_figure,
    holds_firms,
    is_figure,
    is_word,
)
from edp_ingest.tables.reshaping.printed.periods import Period, amount_columns

_LABEL_COLUMNS, _ROWS_LOOKED_AT, _MOST_REPEATS = 12, 1000, 3
_PAGES_IN_THOUSANDS = ("Breakdown", "Period Ending:")  # the corners of Yahoo's and Nasdaq.com's tables
_PERIOD_LABEL = "period"  # a lesser name of period_end, so that a row of exact dates outranks the header
_INCOME = ("net_income", "net_loss")
_TOTALS = ("total_liabilities", "total_assets", "current_liabilities")
_LETTER = re.compile(r"[^\W\d_]")
_NAMES_A_UNIT = re.compile(r"(?i)単位|\bunits? ?:|\bin (?:thousands|millions|billions)")


class UnclearStatementError(Exception):
    """The sheet is plainly a printed statement, but does not say enough to be read."""


@dataclass
class _Statement:
    line: int
    figures: dict[str, list[tuple[Entry, Value]]] = field(default_factory=lambda: defaultdict(list))
    """By label."""
    covers_a_year: bool | None = None


def turned(source: Source) -> list[Source]:
    if source.mapping.table not in (None, "statements") or not (names := _names_if_printed(source)):
        return []
    rows = list(source.sheet.rows())
    n_titles = sum(1 for _ in takewhile(lambda row: not _has_item(row[1]), rows))
    title = _text(rows[:n_titles]) + f" | {source.sheet.title or ''}"
    # Where the dates of a title were taken for headings, no item is found under them.
    blocks = _blocks(rows, names, title) or _blocks(rows, names, None)
    if not blocks:
        return []
    if not any(block.periods for block in blocks):
        if not _is_one_statement(blocks):
            return []
        period = _period_in_title(source, rows, n_titles)
        blocks = [replace(block, periods=[period]) for block in blocks]
    blocks = [block for block in blocks if block.periods]
    if {entry.item.column for block in blocks for entry in block.entries if entry.item.is_amount} <= {
        "cash",  # CASH alone may be a ticker
        "shares_outstanding",
    }:
        return []
    return [_as_table(source, blocks, names, _remarks(source, rows, n_titles))]


def _blocks(rows: list[Line], names: Names, title: str | None) -> list[Block]:
    blocks = [
        block for side in sides(rows, names) for block in blocks_of(side, names, title) if block.entries
    ]
    # A statement of cash flows has the labels of the others for their changes.
    blocks = [
        block for block in blocks if not says(" ".join([block.title, *block.corner[:1]]), "cash_flows")
    ] or blocks
    blocks = [_undated(block) if _is_dated_by_title(block) else block for block in blocks]
    return blocks if any(entry.item.is_amount for block in blocks for entry in block.entries) else []


def _names_if_printed(source: Source) -> Names | None:
    """Most sheets are ruled out by their first rows, in which no item has a figure beside it."""
    head = [row.cells for row in source.sheet.head]
    if len(head) > 1 and any(
        says(cell, "statement") for cells in head[:5] for cell in cells[:_LABEL_COLUMNS]
    ):
        head = [
            [as_text(value) for value in cells] for _, cells in islice(source.sheet.rows(), _ROWS_LOOKED_AT)
        ]
    words: set[str] = set()
    for cells in head:
        own = set(filter(_LETTER.search, cells[:_LABEL_COLUMNS]))
        if not own <= words and _has_item(cells):
            words |= set(filter(is_word, own))
    names = Names(source.mapping, words)
    items = {names.item([word]).column for word in words if names.item([word]).is_amount}
    return names if items - {"cash", "shares_outstanding"} else None


def _has_item(cells: Sequence[Value]) -> bool:
    """Whether the row has words and an amount, which a heading's year or date is not."""
    amounts = [cell for cell in cells[: 2 * _LABEL_COLUMNS] if is_figure(cell)]
    is_heading = all(re.fullmatch(r"(?:19|20)\d\d(?:[01]\d(?:[0-3]\d)?)?", as_text(cell)) for cell in amounts)
    return not is_heading and any(map(is_word, cells[:_LABEL_COLUMNS]))


def _text(rows: list[Line]) -> str:
    return " | ".join(text for _, cells in rows for cell in cells if (text := as_text(cell)))


def _is_dated_by_title(block: Block) -> bool:
    """A title's date may stand in any cell, and then heads no column."""
    if len(block.periods) != 1:
        return False
    columns = block.periods[0].columns
    totals = [entry for entry in block.entries if entry.item.is_amount]
    has_figures = all(any(as_text(entry.cells[index]) for index in columns) for entry in totals)
    return bool(block.heads) or not has_figures


def _undated(block: Block) -> Block:
    return replace(block, periods=[], corner=[])


def _is_one_statement(blocks: list[Block]) -> bool:
    """A table with a row for each firm or loan may have an item's name in a cell too."""
    entries = [entry for block in blocks for entry in block.entries if entry.item.is_amount]
    counts = Counter(entry.item.label for entry in entries if entry.item.column in (*_TOTALS, *_INCOME))
    is_dated = any(
        isinstance(cell, str) and not is_figure(cell) and parse_date(cell, month_means_end=True)
        for entry in entries
        for cell in entry.cells
    )
    return 0 < max(counts.values(), default=0) <= _MOST_REPEATS and not is_dated


def _period_in_title(source: Source, rows: list[Line], n_titles: int) -> Period:
    stated = stated_day(source, n_titles)
    text = source.mapping.constants.get("period_end") or (stated and stated.text)
    if not text:
        raise UnclearStatementError(
            "it is a statement with its items in rows, but no heading, title or name gives one date for it. "
            "Put the date in its title, or set constants.period_end in a mapping"
        )
    # An income statement below the balance sheet has a title of its own.
    titles = _text(
        rows[:n_titles] + [row for row in rows[n_titles:] if not _has_item(row[1]) and mentions(_text([row]))]
    )
    named = f"{titles} | {source.sheet.title or ''} | {source.document.stem}"
    is_year = next((each for each in map(covers_a_year, (titles, named)) if each is not None), None)
    if is_year is None:
        closes_the_year = stated is not None and stated.end.month == source.mapping.fiscal_year_end
        is_year = closes_the_year or (says(named, "year_closed") and not re.search("(?i)試算|trial", named))
    source.reading.note(f"dated {text}, from the title or the name")
    return Period(text, range(max(len(cells) for _, cells in rows)), is_year)


def _remarks(source: Source, rows: list[Line], n_titles: int) -> list[Line]:
    """The titles, and any later row that names a unit."""
    later = [row for row in rows[n_titles:] if not _has_item(row[1]) and _NAMES_A_UNIT.search(_text([row]))]
    remarks = [(line, _text([(line, cells)])) for line, cells in rows[:n_titles] + later]
    sizes = {
        max(sizes): line
        for line, text in remarks
        if _NAMES_A_UNIT.search(text)
        and (sizes := [unit.size for unit in units_in(text) if unit.dimension == "money"])
    }
    if len(sizes) > 1 and not source.mapping.scale:
        raise source.refuse(
            max(sizes.values()), "its parts are in different units. Save each on a sheet of its own."
        )
    return [(line, [f"{text} :"]) for line, text in remarks]


def _as_table(source: Source, blocks: list[Block], names: Names, remarks: list[Line]) -> Source:
    statements: dict[tuple[str, str, int], _Statement] = {}
    owned = [_by_firm(block, names) for block in blocks]
    items = {entry.item.label: entry for entries in reversed(owned) for _, entry in reversed(entries)}
    items = dict(sorted(items.items(), key=lambda pair: pair[1].line))
    is_bracketed = _brackets_mark_subtotals(items.values())
    columns = [
        (block, *each, own) for block, own in zip(blocks, owned, strict=True) for each in _columns(block)
    ]
    # A year's income comes before that of a quarter which ends on the same day.
    for block, period, nth, entries in sorted(columns, key=lambda column: column[1].covers_a_year is False):
        places = amount_columns(period.columns, block.heads)
        for firm, entry in entries if places else ():
            statement = statements.setdefault((firm, period.text, nth), _Statement(block.line))
            value = _figure(entry, places, is_bracketed=is_bracketed)
            known = statement.figures.get(entry.item.label)
            if value is None or (entry.item.is_account and known and known[0][0].line < block.line):
                continue
            if entry.item.column in _INCOME:
                if (
                    period.covers_a_year is False
                    and statement.covers_a_year is not False
                    and _has_income(statement, items)
                ):
                    continue
                statement.covers_a_year = period.covers_a_year
            statement.figures[entry.item.label].append((entry, value))
    has_firms = any(firm for firm, _, _ in statements)
    has_types = any(each.covers_a_year is not None for each in statements.values())
    own = [
        "年度" if "年度" in "".join(blocks[0].corner[:1]) else _PERIOD_LABEL,
        *["firm_id"] * has_firms,
        *["period_type"] * has_types,
    ]
    leads = sorted(
        (label for label in items if items[label].item.is_amount),
        key=lambda label: items[label].item.column != "total_liabilities",
    )
    table: list[Line] = []
    for (firm, text, _), statement in statements.items():
        line = next(
            (statement.figures[label][0][0].line for label in leads if label in statement.figures),
            statement.line,
        )
        length = {True: "12M", False: "3M", None: None}[statement.covers_a_year]
        figures = [_one(source, items[label].item, statement.figures.get(label, [])) for label in items]
        table.append((line, [text, *[firm] * has_firms, *[length] * has_types, *figures]))
    if (
        blocks[0].corner[:1]
        and blocks[0].corner[0] in _PAGES_IN_THOUSANDS
        and len(remarks) == 1
        and not source.mapping.scale
    ):
        source.reading.find("unit_assumed.web_page", blocks[0].line)
    _check_cash(source, [entry for entries in owned for _, entry in entries])
    source.reading.note("items read from rows")
    plain = source.rearranged(remarks, (blocks[0].line, [*own, *items]), table)
    lines = {label: f"line {entry.line}" for label, entry in items.items()}
    for label, found in next(iter(statements.values()), _Statement(0)).figures.items():
        lines[label] += f" to {found[-1][0].line}" * (len(found) > 1 and items[label].item.is_account)
    return replace(plain, places=lines)


def _check_cash(source: Source, entries: list[Entry]) -> None:
    cash = [entry for entry in entries if entry.item.column == "cash"]
    is_a_ledger = sum(entry.item.column is None for entry in entries) > 1
    if (
        cash
        and is_a_ledger
        and all(says(entry.item.written, "till") and entry.item.is_account for entry in cash)
    ):
        source.reading.find("till_only", cash[0].line, label=cash[0].item.written)


def _columns(block: Block) -> Iterator[tuple[Period, int]]:
    """A period that heads two columns gives a row more, for the check of keys to find."""
    seen: Counter[tuple[str, bool | None]] = Counter()
    for period in block.periods:
        by_title = covers_a_year(block.title)
        if period.covers_a_year is None and (by_title is False or len(block.periods) == 1):
            period = replace(period, covers_a_year=by_title)
        yield period, seen[period.text, period.covers_a_year]
        seen[period.text, period.covers_a_year] += 1


def _has_income(statement: _Statement, items: dict[str, Entry]) -> bool:
    return any(items[label].item.column in _INCOME for label in statement.figures)


def _by_firm(block: Block, names: Names) -> list[tuple[str, Entry]]:
    groups = groupby(zip(_firms(block, names), block.entries, strict=True), key=lambda pair: pair[0])
    return [(firm, entry) for firm, pairs in groups for entry in in_runs([entry for _, entry in pairs])]


def _firms(block: Block, names: Names) -> list[str]:
    """Of each entry, where a column to the left of the items names it. It may stand on the firm's first row only."""
    heads = block.corner[: block.periods[0].columns.start]
    index = next((index for index, label in enumerate(heads) if names.column(label) == "firm_id"), None)
    if index is None or any(as_text(entry.cells[index]) == entry.item.written for entry in block.entries[:1]):
        return [""] * len(block.entries)
    codes = [as_text(entry.cells[index]) for entry in block.entries]
    if not holds_firms(heads[index], zip(codes, (entry.item.label for entry in block.entries), strict=True)):
        return [""] * len(codes)
    return filled_rightwards(codes)


def _brackets_mark_subtotals(entries: Iterable[Entry]) -> bool:
    """In Japanese accounts, which write a minus as △."""
    return any(
        entry.item.column in _TOTALS
        and not entry.item.label.isascii()
        and re.match(r"\( ?\d", tidy(as_text(cell)))
        for entry in entries
        for cell in entry.cells
    )


def _figure(entry: Entry, places: dict[int, str], *, is_bracketed: bool) -> Value:
    """The one amount that a row has for a period."""
    given = {
        index: entry.cells[index]
        for index in places
        if index < len(entry.cells) and as_text(entry.cells[index])
    }
    if not entry.item.is_amount:
        return next(iter(given.values()), None)
    if len(places) > 1:
        given = {
            index: cell for index, cell in given.items() if is_figure(cell) and "%" not in tidy(as_text(cell))
        }
        # To the left of a label stands its code, or the debit side of a trial balance.
        given = {
            index: cell for index, cell in given.items() if index > entry.indent or places[index].strip()
        }
        given = {index: cell for index, cell in given.items() if _number(cell)} or given
    if len({_number(cell) for cell in given.values()}) > 1:
        if entry.item.column in _TOTALS:
            raise UnclearStatementError(
                f"{entry.item.written} on line {entry.line} has several amounts, and no heading says which one "
                "closes the period. Head that column with its date, or with 残高 or Balance"
            )
        return None
    index, value = next(iter(given.items()), (0, None))
    if isinstance(value, str):
        value = bare_figure(value)
        if is_bracketed or re.match(r"\(? ?うち", tidy(entry.item.written)):
            value = re.sub(r"^\( ?(.*?) ?\)$", r"\1", value)
        value = None if is_missing(value) else value
    is_sided = any(says(text, "debit") for text in places.values())
    if value is not None and is_sided and entry.item.column in _INCOME:
        return None  # a profit stands on either side, as an account or as the figure that balances the two
    is_deficit = (
        is_sided
        and says(places.get(index, ""), "debit")
        and entry.item.column in ("net_assets", "owners_equity")
    )
    return -_number(value) if is_deficit and value is not None else value


def _number(cell: Value) -> float:
    number = parse_number(bare_figure(as_text(cell)))
    return (number.comma or 0 if number.point is None else number.point) if number else 0


def _one(source: Source, item: Item, figures: list[tuple[Entry, Value]]) -> Value:
    """The figure of an item that may stand on several rows."""
    if len(figures) < 2 or not item.is_amount:
        return figures[0][1] if figures else None
    amounts = [(entry, _number(value)) for entry, value in figures]
    if item.is_account:
        return sum_of(amounts)
    if item.column == "total_liabilities" and len({amount for _, amount in amounts}) > 1:
        (first, _), (second, _), *_ = figures
        source.reading.find("repeated_item", first.line, label=item.written, other=str(second.line))
    return figures[0][1]
