"""Statements as they are printed: an item on each row, a period in each column."""

from collections import defaultdict

from edp_ingest.files.sheet import Row, as_text
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.spec.tables import TABLES
from edp_ingest.tables.layouts.headers import Header, match_columns
from edp_ingest.tables.layouts.source import Line, Source
from edp_ingest.tables.layouts.vendors import vendor_of

_STATEMENTS = TABLES["statements"]
_LABEL_COLUMNS, _TITLE_ROWS = 4, 15
_PAGES_IN_THOUSANDS = ("Breakdown", "Period Ending:")  # the corners of Yahoo's and Nasdaq.com's tables
_PERIOD_LABEL = "period"  # a lesser name of period_end, so that a row of exact dates outranks the header


def turned(source: Source) -> list[Source]:
    sheet = source.sheet
    if source.mapping.table not in (None, "statements"):
        return []
    for position, row in enumerate(sheet.head[:_TITLE_ROWS]):
        periods = [index for index, cell in enumerate(row.cells[:300]) if index and is_day_or_period(cell)]
        # A row of data has figures beside its date, where a header has at most "ttm" or a remark.
        if periods and periods[0] <= _LABEL_COLUMNS and _is_header(row, periods):
            below = sheet.head[position + 1 :]
            for column in range(periods[0]):
                if _items(source, [other.cells[column] for other in below if column < len(other.cells)]):
                    return [_turn(source, position, periods, column)]
    return []


def _is_header(row: Row, periods: list[int]) -> bool:
    others = [
        cell
        for index, cell in enumerate(row.cells[:300])
        if cell and index > periods[0] and index not in periods
    ]
    return len(others) <= len(periods) and not any(cell.lstrip("-")[:1].isdigit() for cell in others)


def _items(source: Source, labels: list[str]) -> dict[str, int]:
    """Where the items that are amounts stand among the labels."""
    header = Header(0, 0, labels, vendor_of(labels))
    matches = match_columns(_STATEMENTS, header, source.mapping)
    items = {
        column: tied[0].index for column, tied in matches.items() if _STATEMENTS.readable[column].is_number
    }
    # CASH alone may be a ticker.
    return {} if items.keys() <= {"cash", "shares_outstanding"} else items


def _turn(source: Source, position: int, periods: list[int], item_column: int) -> Source:
    top = source.sheet.head[position]
    rows = list(source.sheet.rows())
    heading = Header(0, top.line, top.cells[: periods[0]])
    ids = [match.index for match in match_columns(_STATEMENTS, heading, source.mapping).get("firm_id", [])]
    firm_column = next((index for index in ids if index != item_column), None)
    by_firm: dict[str, dict[str, Line]] = defaultdict(dict)
    firm = ""
    for line, values in rows[position + 1 :]:
        cells = [*values, *[None] * (len(top.cells) - len(values))]
        firm = "" if firm_column is None else as_text(cells[firm_column]) or firm
        label = as_text(cells[item_column])
        # A heading such as "Current liabilities" has no figures, and comes before the total of its name.
        if label and any(as_text(cells[index]) for index in periods):
            first = by_firm[firm].setdefault(label, (line, cells))
            if [first[1][index] for index in periods] != [cells[index] for index in periods]:
                by_firm[firm][f"{label} (line {line})"] = (line, cells)
    labels = list(dict.fromkeys(label for items in by_firm.values() for label in items))
    found = _items(source, labels)
    lead = labels[found.get("total_liabilities", min(found.values()))] if found else ""
    own = [
        "年度" if "年度" in top.cells[item_column] else _PERIOD_LABEL,
        *["firm_id"] * (firm_column is not None),
    ]
    table: list[Line] = [
        (
            items[lead][0] if lead in items else top.line,
            [top.cells[index], firm][: len(own)]
            + [items[label][1][index] if label in items else None for label in labels],
        )
        for firm, items in by_firm.items()
        for index in periods
    ]
    if top.cells[item_column] in _PAGES_IN_THOUSANDS and not position and not source.mapping.scale:
        source.reading.find("unit_assumed__web_page", top.line)
    source.reading.note("items read from rows, and periods from columns")
    titles = [*rows[:position], (top.line - 1, [" ".join(top.cells[: periods[0]]) + " :"])]
    return source.rearranged(titles, (top.line, [*own, *labels]), table)
