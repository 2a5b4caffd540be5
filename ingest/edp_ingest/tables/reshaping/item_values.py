"""Statements with a row for each firm, period and item, and one column of values."""

from collections import defaultdict

from edp_ingest.files.sheet import Value, as_text
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.spec.tables import TABLES
from edp_ingest.tables.layouts.headers import header_with, match_columns
from edp_ingest.tables.layouts.source import Line, Source
from edp_ingest.tables.reshaping.printed.items import holds_firms

_ITEM = ("item", "line item", "account", "field", "variable", "metric", "科目", "勘定科目", "項目")
_VALUE = ("value", "amount", "金額", "値")
_OF_THE_STATEMENT = ("firm_id", "period_end", "available_on", "currency")


def spread(source: Source) -> list[Source]:
    header = header_with(source.sheet, _ITEM, _VALUE)
    if header is None or source.mapping.table or len(source.sheet.head) < 2:
        return []
    matches = match_columns(TABLES["statements"], header, source.mapping)
    day = matches["period_end"][0].index if "period_end" in matches else None
    below = source.sheet.head[header.position + 1 :][:5]
    if day is None or not any(is_day_or_period(cell) for row in below for cell in row.cells[day : day + 1]):
        return []
    item, value = header.find(*_ITEM) or 0, header.find(*_VALUE) or 0
    rows = list(source.sheet.rows())
    if "firm_id" in matches:
        code = matches["firm_id"][0].index
        body = [cells for _, cells in rows[header.position + 1 :] if len(cells) > max(code, item)]
        if not holds_firms(
            header.labels[code], ((as_text(cells[code]), as_text(cells[item])) for cells in body)
        ):
            del matches["firm_id"]
    keys = [matches[column][0].index for column in _OF_THE_STATEMENT if column in matches]
    keys += filter(None, [header.find("unit", "単位")])
    statements: dict[tuple[Value, ...], tuple[int, dict[str, Value]]] = {}
    repeats: dict[tuple[Value, ...], int] = defaultdict(int)
    for line, given in rows[header.position + 1 :]:
        cells = [*given, *[None] * (len(header.labels) - len(given))]
        key, label = tuple(cells[index] for index in keys), as_text(cells[item])
        repeats[*key, label] += 1  # an item given twice makes a row more, for the check of keys to find
        statements.setdefault((*key, repeats[*key, label]), (line, {}))[1][label] = cells[value]
    labels = list(dict.fromkeys(label for _, items in statements.values() for label in items))
    table: list[Line] = [
        (line, [*key[:-1], *map(items.get, labels)]) for key, (line, items) in statements.items()
    ]
    titles = rows[: header.position]
    source.reading.note(f"items read from the column {header.labels[item]}")
    return [
        source.rearranged(titles, (header.line, [*(header.labels[index] for index in keys), *labels]), table)
    ]
