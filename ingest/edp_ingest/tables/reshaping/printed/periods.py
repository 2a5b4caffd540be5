"""Telling which columns of a printed statement hold which period."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from edp_ingest.parsing.dates import parse_date
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.parsing.titles import (
    Mention,
    closing_month,
    covers_a_year,
    mentions,
    month_named,
    stated_period,
)
from edp_ingest.parsing.units import parse_unit, units_in
from edp_ingest.tables.layouts.headers import filled_rightwards, is_known
from edp_ingest.tables.layouts.wording import says

_LONGEST_HEAD = 80
_BEST_HEADS_FIRST = ("closing", "balance", "this_period", "amount")


@dataclass(frozen=True)
class Period:
    text: str
    columns: range
    """Those under its heading, which may be an amount and a ratio, or those of a trial balance."""
    covers_a_year: bool | None = None


def period_cells(cells: Sequence[str], title: str) -> dict[int, str]:
    """The periods that a row names, by column. None if it is a row of figures, or a title."""
    found = {index: text for index, cell in enumerate(cells) if index and (text := _period(cell))}
    plain = [cell for index, cell in enumerate(cells) if found and index >= min(found) and parse_number(cell)]
    if plain and not (_are_years(plain) or _are_month_ends(plain, title)):
        return {}
    if plain and _is_an_amount_by_chance(cells, plain):
        return {}
    if len(found) < 3 and not mentions(" | ".join(cells)):
        found = {index: text for index, text in found.items() if is_day_or_period(cells[index])}
        found = {} if re.search("(?i)作成|出力|印刷|print|generat|creat|export", " ".join(cells)) else found
    if len(found) == 2 and any(cell in ("至", "~", "～", "〜", "to", "To") for cell in cells):
        return {}
    return _with_closing_month(found, title) or _months_of_a_year(cells, title)


def _period(cell: str) -> str | None:
    if not re.search(r"\d", cell) or len(cell) > _LONGEST_HEAD:
        return None
    if is_day_or_period(cell):
        return cell
    if (
        parse_number(cell)
        or says(re.sub("(?i)比較|\\(note.*", "", cell), "no_amount")
        or re.search(r"\d ?[EFPBe]$", cell)
    ):
        return None
    stated = stated_period(cell)
    return stated and stated.text


def _is_an_amount_by_chance(cells: Sequence[str], plain: list[str]) -> bool:
    """Sales of 2000 look like a year. One year heads a column only under a corner that is empty or says so."""
    label = cells[0]
    is_corner = not label or is_known(label) or says(label, "statement") or bool(units_in(label))
    return len(set(plain)) == 1 and re.fullmatch(r"\d{4}", plain[0]) is not None and not is_corner


def _are_years(cells: list[str]) -> bool:
    if not all(re.fullmatch(r"(?:19|20)\d\d(?: ?\D*)?", cell) for cell in cells):
        return False
    return all(later - year <= 5 for year, later in pairwise(sorted(int(cell[:4]) for cell in cells)))


def _are_month_ends(cells: list[str], title: str) -> bool:
    """An amount too may look like 20240331, or like Excel's number of a day."""
    from_text = [max(parse_date(cell, month_means_end=True).values(), default=None) for cell in cells]
    is_serial = any(len(cell) == 5 for cell in cells)
    return all(day and (day.day > 19 or not is_serial) for day in from_text) and not (
        is_serial and mentions(title)
    )


def _with_closing_month(found: dict[int, str], title: str) -> dict[int, str]:
    """Years alone take the month that the title or the row above gives."""
    month = closing_month(title)
    if month and all(re.fullmatch(r"(?:FY ?)?\d{4}", text) for text in found.values()):
        return {index: _month_end(int(text[-4:]), month).isoformat() for index, text in found.items()}
    return found


def _months_of_a_year(cells: Sequence[str], title: str) -> dict[int, str]:
    """4月, 5月 and so on, in the year that the title names."""
    months = {index: month for index, cell in enumerate(cells) if cell and (month := month_named(cell))}
    stated: Mention | None = stated_period(title) if len(months) > 2 else None
    if stated is None:
        return {}
    first = next(iter(months.values()))
    if stated.precision:
        year = stated.end.year - (first > stated.end.month)
    elif "年度" in stated.text or first == 1:
        year = int(re.findall(r"\d{4}", f"{stated.text} {stated.end.year}")[0])
    else:
        return {}
    ends = {index: _month_end(year + (month < first), month) for index, month in months.items()}
    last = _month_end(stated.end.year, stated.end.month) if stated.precision else date.max
    return {index: end.isoformat() for index, end in ends.items() if end <= last}


def _month_end(year: int, month: int) -> date:
    return date(year, month, calendar.monthrange(year, month)[1])


def headed_periods(
    found: dict[int, str], row: Sequence[str], above: Sequence[Sequence[str]], width: int
) -> list[Period]:
    """Each period with the columns up to the next heading, and with what the rows above say of its length."""
    starts = [
        index
        for index, cell in enumerate(row)
        if index in found or (cell and not parse_unit(cell.strip("()（）")))
    ]
    ends = dict(pairwise([*starts, width]))
    periods = []
    for index, text in found.items():
        over = [
            own
            for cells in above[-2:]
            if (own := "".join(filled_rightwards(["", *cells[1:]])[index : index + 1]))
        ]
        if len(found) > 1 and any(
            says(cell, "no_amount")
            for cells in above[-1:]
            for cell in cells[index : index + 1]
            if "単位" not in cell
        ):
            continue
        over = [text for text in over if not mentions(text)]  # a title's range is not each column's
        said = (covers_a_year(words) for words in (row[index], f"{' '.join(over)} {row[index]}", row[0]))
        periods.append(
            Period(text, range(index, ends[index]), next((each for each in said if each is not None), None))
        )
    return periods


def refined(periods: list[Period], lower: list[Period], start: Sequence[str]) -> list[Period]:
    """A second row of a heading gives the exact days, or the ends of the ranges that the first begins."""
    by_column = {period.columns.start: period for period in periods}
    for period in lower:
        upper = by_column.get(period.columns.start)
        precisions = [
            max((each.precision for each in mentions(one.text)), default=0)
            for one in (upper or period, period)
        ]
        if precisions[1] >= precisions[0]:
            is_range = upper and start[period.columns.start].startswith("至")
            length = (
                covers_a_year(f"{upper.text} 至 {period.text}")
                if upper and is_range
                else period.covers_a_year
            )
            by_column[period.columns.start] = replace(period, covers_a_year=length)
    return list(by_column.values())


def amount_columns(columns: range, heads: Sequence[Sequence[str]]) -> dict[int, str]:
    """Those that hold a period's closing amounts, each with its heading."""
    rows = [filled_rightwards(list(cells)) for cells in heads[:-1]] + list(heads[-1:])
    said = {index: " ".join(cell for cells in rows for cell in cells[index : index + 1]) for index in columns}
    usable = {
        index: text
        for index, text in said.items()
        if not says(text, "no_amount") and not says(text, "earlier")
    }
    for what in _BEST_HEADS_FIRST:
        if best := {index: text for index, text in usable.items() if says(text, what)}:
            is_plain = what == "amount"  # inner and outer amounts stand under one heading
            return best | {index: text for index, text in usable.items() if is_plain and not text.strip()}
    return usable


def is_row_of_heads(cells: Sequence[str]) -> bool:
    words = (*_BEST_HEADS_FIRST, "earlier", "no_amount", "debit", "credit")
    filled = [
        cell for cell in cells if cell and not re.search(r"単位|\d{4}|試算表|(?i:balance sheet|trial)", cell)
    ]
    if len(filled) == 1 and re.search("(?i)assets|liabilit|資産|負債", filled[0]):
        return False  # an indented heading of accounts
    return any(says(cell, what) for cell in filled[bool(cells[0]) and len(filled) == 1 :] for what in words)
