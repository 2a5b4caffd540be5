"""Finding the header row, and matching its labels to a table's columns."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise, takewhile

from edp_ingest.files.sheet import Row, Sheet
from edp_ingest.parsing.dates import is_serial, parse_date
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.text import fold, tidy
from edp_ingest.parsing.titles import covers_a_year
from edp_ingest.parsing.units import Unit, label_readings, parse_tenor, parse_unit, without_brackets
from edp_ingest.spec.options import FileMapping
from edp_ingest.spec.tables import TABLES, Kind, Table
from edp_ingest.tables.layouts.synonyms import (
    ALL_COLUMN_NAMES,
    COLUMN_NAMES,
    LESSER_PARTS,
    PATTERNS,
    TABLE_NAMES,
)
from edp_ingest.tables.layouts.vendors import VENDOR_NAMES, Vendor, vendor_of
from edp_ingest.tables.layouts.wording import is_like, says

_LONGEST_LABEL = 100
_LABELS_LISTED = 200
_CELLS_LOOKED_AT = 300  # to find a header by; a wide table may have thousands
_NO_UNIT_NEEDED = re.compile(r"-?|y+\W*m+\W*d+|date|text", re.IGNORECASE)
_CODE = re.compile(r"[0-9A-Z][-0-9A-Z.:^]{0,14}(?: [A-Z]{2}(?: Equity)?)?")
_ALL_NAMES = ALL_COLUMN_NAMES | VENDOR_NAMES
# XBRL's "(in shares)" says what is counted, and leaves the multiple to the title.
_HARMLESS = re.compile(
    r"[(\[](?:連結|累計|consolidated|as traded|unadjusted|per 100|in shares|annual|年率|期末)[)\]]|[*※]\d?$"
)


@dataclass(frozen=True)
class Header:
    position: int
    """Of its last row, in the sheet's head."""
    line: int
    labels: list[str]
    vendor: Vendor | None = None

    @property
    def listing(self) -> str:
        """The labels, for a message."""
        labels = [label[:_LONGEST_LABEL] for label in self.labels if label]
        more = f" and {len(labels) - _LABELS_LISTED:,} more" if len(labels) > _LABELS_LISTED else ""
        return ", ".join(labels[:_LABELS_LISTED]) + more

    @cached_property
    def _places(self) -> dict[str, int]:
        return {fold(label): index for index, label in reversed(list(enumerate(self.labels)))}

    @cached_property
    def meanings(self) -> dict[str, list["Match"]]:
        """The columns that each name could stand for. A name in brackets is a label less a remark."""
        meanings: dict[str, list[Match]] = defaultdict(list)
        for index, label in enumerate(self.labels):
            if label and len(label) <= _LONGEST_LABEL:
                for name, unit in dict(reversed(_readings(label))).items():
                    if not (name.startswith("^") and meanings[name]):  # two that fit a pattern are no tie
                        meanings[name].append(Match(index, unit))
                meanings[f"({fold(without_brackets(label))})"].append(Match(index))
        return dict(meanings)

    @cached_property
    def in_months_or_years(self) -> set[int]:
        matches = (match for tied in self.meanings.values() for match in tied)
        return {match.index for match in matches if match.unit and match.unit.dimension == "time"}

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the header has, in any case."""
        return next((self._places[name] for name in map(fold, names) if name in self._places), None)


@dataclass(frozen=True)
class Match:
    index: int
    unit: Unit | None = None
    is_vendors: bool = False
    """Whether it was found under a name of the sheet's vendor."""


def header_with(sheet: Sheet, *needed: str | tuple[str, ...]) -> Header | None:
    """The first row that has each of these labels, or one of each tuple."""
    for position, row in enumerate(sheet.head[:20]):
        present = {fold(cell) for cell in row.cells[:_CELLS_LOOKED_AT] if len(cell) < _LONGEST_LABEL}
        if all(present & set(map(fold, [names] if isinstance(names, str) else names)) for names in needed):
            return Header(position, row.line, row.cells)
    return None


def filled_rightwards(cells: list[str]) -> list[str]:
    """A header row in which a label also stands for the empty cells after it, as when they are merged."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or "".join(filled[-1:]))
    return filled


@lru_cache(maxsize=8192)
def is_known(label: str) -> bool:
    if len(label) > _LONGEST_LABEL or not re.search(r"[^\W\d]", label):
        return False
    return tenor_of(label) is not None or any(name in _ALL_NAMES for name, _ in _readings(label))


def tenor_of(label: str) -> tuple[float, Unit | None] | None:
    for name, unit in label_readings(label):
        if (years := parse_tenor(name.strip(" _"))) is not None:
            return years, unit
    return None


def find_header(sheet: Sheet, mapping: FileMapping) -> Header | None:
    header = _codes_above_dates(sheet) or _best_row(sheet, mapping)
    return header and _named_by_cells(sheet, header)


def _codes_above_dates(sheet: Sheet) -> Header | None:
    """A wide table may head each firm with its name in one row and its code in another."""
    margin = min(next(at for at, cell in enumerate([*row.cells, "-"]) if cell) for row in sheet.head[:10])
    head = [Row(row.line, row.cells[margin:] or [""]) for row in sheet.head[:10]]
    start = next((at for at, row in enumerate(head) if parse_date(row.cells[0])), 0)
    full = [row for row in head[:start] if row.cells[1:] and all(row.cells[1:])]
    full = [row for row in full if len(row.cells) == len(head[start].cells)]
    coded = [
        row
        for row in full
        if all(map(_CODE.fullmatch, row.cells[1:]))
        and not any(map(parse_unit, row.cells[1:_CELLS_LOOKED_AT]))
    ]
    coded = [row for row in coded if is_like(row.cells[0], "firm_id")] or coded  # names may be in capitals
    if len(full) < 2 or len(coded) != 1 or sheet.header_position is not None:
        return None
    codes = coded[0].cells[1:]
    has_fields = any(sum(map(is_known, row.cells[1:50])) > len(row.cells[1:50]) / 2 for row in full)
    if has_fields or len(set(codes)) < len(codes) or vendor_of(codes[:_CELLS_LOOKED_AT]):
        return None
    return Header(start - 1, coded[0].line, [*[""] * margin, "date", *codes])


def _named_by_cells(sheet: Sheet, header: Header) -> Header:
    """Columns that only their cells explain: pandas leaves its index unlabelled, and "period" has many senses."""
    below = [row.cells for row in sheet.head[header.position + 1 :][:5]]
    labels = list(header.labels)
    cells = [
        [row[index] for row in below if index < len(row) and row[index]]
        for index in range(len(labels[:_CELLS_LOOKED_AT]))
    ]
    dated = [index for index, own in enumerate(cells) if own and all(map(_is_written_date, own))]
    unlabelled = [index for index, own in enumerate(cells) if own and says(labels[index], "no_label")]

    def has(column: str) -> bool:
        return any(name in header.meanings for name in COLUMN_NAMES["statements"][column])

    if has("period_end"):
        for index, own in enumerate(cells if dated else ()):
            if says(labels[index], "maybe_a_length") and own and None not in map(covers_a_year, own):
                labels[index] = "period_type"
    elif ends := [
        index
        for index, own in enumerate(cells)
        if says(labels[index], "maybe_a_period") and own and (index in dated or all(map(is_serial, own)))
    ]:
        labels[ends[0]] = "period_end"
    elif days := [index for index in dated if index in unlabelled]:
        labels[days[0]] = "date"
        if unlabelled[:2] == [0, 1] == [0, days[0]] and not has("firm_id") and not parse_number(cells[0][0]):
            labels[0] = "firm_id"
    elif unlabelled[:1] == [0] and has("total_liabilities") and _are_years_in_a_row(cells[0]):
        labels[0] = "period_end"
    return header if labels == header.labels else replace(header, labels=labels)


def _are_years_in_a_row(cells: list[str]) -> bool:
    if len(cells) < 2 or not all(re.fullmatch(r"(?:199|20[0-3])\d", cell) for cell in cells):
        return False
    return all(abs(int(year) - int(other)) == 1 for year, other in pairwise(cells))


def _is_written_date(cell: str) -> bool:
    return not re.fullmatch(r"\d{5}(?:\.\d+)?", cell) and bool(parse_date(cell, month_means_end=True))


def _best_row(sheet: Sheet, mapping: FileMapping) -> Header | None:
    """The row with the most known labels, joined with a row of units next to it."""
    fixed = 0 if sheet.has_fixed_header else sheet.header_position
    if fixed is not None:
        return Header(fixed, *sheet.head[fixed])
    mapped = {fold(label) for label in (*mapping.columns.values(), *mapping.where)}

    def known(position: int) -> int:
        cells = sheet.head[position].cells[:_CELLS_LOOKED_AT]
        labels = {cell for cell in cells if cell and (fold(cell) in mapped or is_known(cell))}
        # In a row of data, 3M is a volume and not a tenor.
        return 0 if labels and parse_date(cells[0]) else len(labels)

    position = max(range(len(sheet.head)), key=lambda at: (known(at), sum(map(bool, sheet.head[at].cells))))
    if not known(position):
        return _unlabelled_dates(sheet)
    line, labels = sheet.head[position]
    if vendor_of(labels[:_CELLS_LOOKED_AT]):
        # Under its codes, a vendor may give their names and units in rows of their own.
        wordy = list(
            takewhile(
                lambda row: not any(map(_is_figure, row.cells)), sheet.head[position + 1 : position + 4]
            )
        )
        if wordy and not _unit_row(wordy[0].cells):
            units = {index: cell for row in wordy for index, cell in enumerate(row.cells) if parse_unit(cell)}
            return Header(position + len(wordy), line, _with_units(labels, units))
    if position + 1 < len(sheet.head) and (units := _unit_row(sheet.head[position + 1].cells)):
        return Header(position + 1, line, _with_units(labels, units))
    # One unit above the header is a title, wherever it stands.
    if position and len(units := _unit_row(sheet.head[position - 1].cells)) > 1:
        return Header(position, line, _with_units(labels, units))
    return Header(position, line, labels)


def _is_figure(cell: str) -> bool:
    return bool(parse_number(cell) or parse_date(cell, month_means_end=True))


def _unit_row(cells: list[str]) -> dict[int, str]:
    """The units of a row that holds nothing else. A row of data has an id or a date."""
    texts = [tidy(cell).strip("()[]") for cell in cells]
    units = {index: text for index, text in enumerate(texts) if parse_unit(text) and not text.isdigit()}
    others = [text for index, text in enumerate(texts) if index not in units]
    return units if others and all(_NO_UNIT_NEEDED.fullmatch(text) for text in others) else {}


def _with_units(labels: list[str], units: dict[int, str]) -> list[str]:
    return [f"{label} ({units[index]})" if index in units else label for index, label in enumerate(labels)]


def _unlabelled_dates(sheet: Sheet) -> Header | None:
    """pandas writes a wide table with no label over its dates."""
    for position, (row, below) in enumerate(pairwise(sheet.head[:10])):
        if not row.cells[0] and parse_date(below.cells[0]):
            return Header(position, row.line, ["date", *row.cells[1:]])
    return None


def match_columns(table: Table, header: Header, mapping: FileMapping) -> dict[str, list[Match]]:
    """For each of the table's columns, the labels that fit it best. More than one is a tie."""
    chosen = {
        column: [Match(index, _unit_in(header.labels[index])) for index in _named(header, label)]
        for column, label in mapping.columns.items()
    }
    taken = {match.index for matches in chosen.values() for match in matches}
    vendors = header.vendor.names if header.vendor else {}
    for column, usual in COLUMN_NAMES[table.name].items():
        if column in chosen or column in mapping.constants:
            continue
        # Where a vendor's total is absent, a lesser account such as commercial paper is no stand-in for it.
        lesser = LESSER_PARTS.get(column, ()) if column in vendors else ()
        names = [*vendors.get(column, ()), *(name for name in usual if name not in lesser)]
        kind = table.readable[column]
        if kind is Kind.COUNT or not kind.is_number:  # "Date (JST)"; an amount's remark may be a unit
            names += [f"({name})" for name in names]
        ruled_out = taken | (header.in_months_or_years if column == "maturity_date" else set())
        for name in names:
            if free := [match for match in header.meanings.get(name, ()) if match.index not in ruled_out]:
                chosen[column] = [
                    replace(match, is_vendors=name in vendors.get(column, ())) for match in free
                ]
                taken |= {match.index for match in free}
                break
    return {column: matches for column, matches in chosen.items() if matches}


def names_of(label: str) -> set[str]:
    """What a label may be called, with and without a unit."""
    return {name for name, _ in _readings(label)}


def is_bare_quote_header(header: Header) -> bool:
    """Whether a price file lacks what a user's own table would add: a firm, a share count, a market cap."""
    matched = match_columns(TABLES["prices"], header, FileMapping(pattern="*"))
    return matched.keys() <= {"date", "close", "adj_close", "volume", "currency"}


def figure_named(name: str) -> tuple[Table, str] | None:
    """The column that fills a wide sheet or file with a name like "Market caps 2024"."""
    for word, _ in _readings(re.sub(r"(?i)[-_ ]*(?:(?<![\d,(])\d{4,}[-\d]*|daily|wide)", "", name)):
        for table in (TABLES["prices"], TABLES["statements"]):
            for column, names in COLUMN_NAMES[table.name].items():
                is_figure = column in table.values and table.readable[column].is_number
                # People call a sheet of share prices "Shares".
                if is_figure and word != "shares" and {word, word.removesuffix("s")} & set(names):
                    return table, column
    return None


def table_named(name: str) -> tuple[str, bool] | None:
    """The table that a file's or sheet's name suggests, and whether it starts with the table's own name."""
    words = re.findall(r"[a-z]+|[^\W\d_a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tidy(name)).casefold())
    candidates = []
    for start, word in enumerate(words):
        phrases = ["".join(words[start : start + length]) for length in (1, 2)]
        if not word.isascii():  # Japanese has no spaces between words
            phrases += [known for known in TABLE_NAMES if known in word]
        candidates += [(len(phrase), start, phrase) for phrase in phrases if phrase in TABLE_NAMES]
    if not candidates:
        return None
    _, start, phrase = min(candidates, key=lambda found: (found[1], -found[0]))
    return TABLE_NAMES[phrase], start == 0 and phrase == fold(TABLE_NAMES[phrase])


@lru_cache(maxsize=8192)
def _readings(label: str) -> tuple[tuple[str, Unit | None], ...]:
    found = label_readings(_HARMLESS.sub("", tidy(label).replace("GBp", "GBX").casefold()))
    # "yield_pct" is a whole name, and still names its unit.
    own_unit = next((unit for _, unit in found if unit and unit.dimension in ("rate", "time")), None)
    own_unit = None if re.search(r"(?i)\b(?:one|the|financial) year$", label) else own_unit
    names = [(fold(name), unit or own_unit) for name, unit in found]
    fitting = [(each.pattern, unit) for name, unit in names for each in PATTERNS if each.fullmatch(name)]
    return (*names, *fitting)


def _unit_in(label: str) -> Unit | None:
    return next((unit for _, unit in label_readings(label) if unit), None)


def _named(header: Header, label: str) -> list[int]:
    exact = [index for index, own in enumerate(header.labels) if own == label]
    return exact or [index for index, own in enumerate(header.labels) if fold(own) == fold(label)]
