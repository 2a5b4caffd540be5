"""For a sheet that fits no table: the nearest one, what it lacks, and a mapping that has been tried on it."""

import re
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import pairwise
from typing import Any

import numpy as np

from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.parsing.text import fold, is_missing
from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.reading import Reading
from edp_ingest.spec.tables import TABLES, Kind, Table
from edp_ingest.tables.choice import NoFitError, read_own_table
from edp_ingest.tables.keys import with_unique_keys
from edp_ingest.tables.layouts import fit
from edp_ingest.tables.layouts.firm_names import has_firm, own_name
from edp_ingest.tables.layouts.headers import Header, match_columns
from edp_ingest.tables.layouts.matching import check_mapped_columns
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.synonyms import BOND_NAMES, COLUMN_NAMES
from edp_ingest.tables.layouts.wide import USUAL_VALUE

_CANDIDATES = (
    "prices",
    "statements",
    "yield_curve",
    "bond_quotes",
    "spreads",
    "ratings",
    "exposures",
    "fx_rates",
)
_SAMPLE_ROWS, _COLUMNS_LOOKED_AT = 30, 300
_ALIKE = 0.6
_LARGEST = {Kind.PERCENT: 100, Kind.YEARS: 100, Kind.PRICE: 1e7}
_OTHER_FIGURES = {
    "open",
    "high",
    "low",
    "volume",
    "始値",
    "高値",
    "安値",
    "change",
    "return",
    "ret",
    *BOND_NAMES,
}
_SETTLING = {"date_order": "mdy", "decimal": "point", "duplicates": "last", "rate_unit": "percent"}


@dataclass(frozen=True)
class _Column:
    index: int
    label: str
    cells: list[str]

    @property
    def numbers(self) -> list[float]:
        parsed = [parse_number(cell) for cell in self.cells]
        return [abs(number.point or number.comma or 0) for number in parsed if number] if all(parsed) else []

    @property
    def is_dated(self) -> bool:
        """Five digits may be an Excel date, but are more often an amount."""
        is_day = [
            is_day_or_period(cell) and not re.fullmatch(r"\d{5}(?:\.\d+)?", cell) for cell in self.cells
        ]
        return sum(is_day) > 0.8 * len(is_day)

    def can_be(self, kind: Kind) -> bool:
        if kind is Kind.DATE or self.is_dated:
            return kind is Kind.DATE and self.is_dated
        if kind.is_number:
            return (
                0 < max(self.numbers, default=0) < _LARGEST.get(kind, np.inf)
                and fold(self.label) not in _OTHER_FIGURES
            )
        return bool(self.cells) and (
            not self.numbers or all(re.fullmatch(r"\d{4,6}", cell) for cell in self.cells)
        )

    def likeness(self, table: Table, column: str) -> float:
        label = fold(self.label)
        return max(
            0.9 if name in label else SequenceMatcher(None, name, label).ratio()
            for name in COLUMN_NAMES[table.name][column]
            if len(name) > 3 or not name.isascii()
        )


def explain_misfit(whole: Source, misfit: NoFitError) -> None:
    """Refuse the sheet, or mark its reading as skipped, with the cause and if possible a mapping."""
    source, header = misfit.source, misfit.header or _likely_header(misfit.source)
    advice = None
    if header is None:
        line, cause = source.sheet.head[0].line, "it has no header that we know"
        if misfit.named:
            cause += f". A {misfit.named.name} table needs the columns {', '.join(misfit.named.required)}"
    else:
        if source.mapping.table:
            check_mapped_columns(source, TABLES[source.mapping.table], header)
        columns = _sample(source, header)
        table = (
            misfit.named
            if misfit.named and misfit.is_fault
            else _nearest(source, header, columns, misfit.named)
        )
        lacking = fit.lacking(source, table, header)
        line, cause = header.line, _cause(table, header, lacking, is_fault=misfit.is_fault)
        guesses = (
            _guess_wide(source, table, header, columns),
            _guess_long(source, table, header, columns, lacking),
        )
        if settings := next(filter(None, (_tried(whole, guess) for guess in guesses if guess)), None):
            known = [] if source.is_reshaped else [label for label in header.labels if label][:8]
            advice = source.advice(settings, known)
        elif lacking:
            cause += f". Add or rename a column, or set columns.{lacking[0]} in a mapping"
    if misfit.is_fault:
        error = source.refuse(line, f"{cause}.")
        error.advice = advice
        raise error
    whole.reading.skipped, whole.reading.advice = cause, advice


def _cause(table: Table, header: Header, lacking: list[str], *, is_fault: bool) -> str:
    needs = f"the column{'s' if len(lacking) > 1 else ''} {' and '.join(lacking)}"
    if not lacking:
        return f"it may hold {table.name}, but neither its name nor its columns ({header.listing}) say so"
    start = (
        f"the {table.name} table needs" if is_fault else f"it is nearest to the {table.name} table, but lacks"
    )
    by_option = " (or give --firm)" if lacking == ["firm_id"] else ""
    return f"{start} {needs}{by_option}; its columns are {header.listing}"


def _likely_header(source: Source) -> Header | None:
    """A full row of words above a row with figures."""
    head = source.sheet.head[:10]
    for position, (row, below) in enumerate(pairwise(head)):
        has_figures = [
            any(parse_number(cell) or is_day_or_period(cell) for cell in each.cells) for each in (row, below)
        ]
        if has_figures == [False, True] and sum(map(bool, row.cells)) > 1:
            return Header(position, row.line, row.cells)
    return None


def _sample(source: Source, header: Header) -> list[_Column]:
    labels = {index: label for index, label in enumerate(header.labels[:_COLUMNS_LOOKED_AT]) if label}
    if len(source.sheet.head) > 1:
        rows = [
            row.cells for row in source.sheet.head[header.position + 1 :][:_SAMPLE_ROWS] if any(row.cells[1:])
        ]
        cells = {index: [row[index] for row in rows if index < len(row)] for index in labels}
    else:  # Parquet shows only its names
        body = source.sheet.body(header.position, {0, *labels}, set())
        cells = {
            index: body.columns[index].texts(np.arange(len(body.lines))[:_SAMPLE_ROWS]) for index in labels
        }
    return [
        _Column(index, labels[index], [cell for cell in cells[index] if not is_missing(cell)])
        for index in labels
    ]


def _nearest(source: Source, header: Header, columns: list[_Column], named: Table | None) -> Table:
    def nearness(table: Table) -> float:
        own = fit.given_columns(source, table, header) - {"firm_id", "date", "period_end", "currency"}
        lacking = [column for column in fit.lacking(source, table, header) if column != "firm_id"]
        guesses = _guessed_columns(source, table, header, columns, lacking)
        figures = {
            column: guess for column, guess in guesses.items() if table.columns[column] is not Kind.DATE
        }
        alike = sum(guess.likeness(table, column) > _ALIKE for column, guess in figures.items())
        unfilled = len(lacking) - len(guesses)
        return len(own) + alike + (table is named) - 0.5 * unfilled - 0.1 * len(lacking)

    if fit.is_bond_list(header):
        is_priced = "price" in fit.given_columns(source, TABLES["bond_quotes"], header)
        return (
            TABLES["bond_quotes"]
            if is_priced
            else max(TABLES["bond_quotes"], TABLES["exposures"], key=nearness)
        )
    if named is None and _guess_wide(source, fit.PRICES, header, columns):
        return fit.PRICES
    return max((TABLES[name] for name in _CANDIDATES), key=nearness)


def _guessed_columns(
    source: Source, table: Table, header: Header, columns: list[_Column], lacking: list[str]
) -> dict[str, _Column]:
    """For each lacking column, the unused one that could hold it and is named most like it."""
    used = {match.index for tied in match_columns(table, header, source.mapping).values() for match in tied}
    guesses = {}
    for column in sorted(lacking, key=lambda column: table.columns[column] is Kind.ID):
        free = [each for each in columns if each.index not in used and each.can_be(table.columns[column])]
        if table.columns[column].is_number:  # a code of four to six digits may be an id
            free = [each for each in free if not each.can_be(Kind.ID)] or free
        if free:
            likeness = [each.likeness(table, column) for each in free]
            guesses[column] = free[int(np.argmax(likeness)) if max(likeness) > _ALIKE else 0]
            used.add(guesses[column].index)
    return guesses


def _guess_long(
    source: Source, table: Table, header: Header, columns: list[_Column], lacking: list[str]
) -> dict[str, Any] | None:
    matches = match_columns(table, header, source.mapping)
    # The name of a file is a weaker sign of its firm than a column of ids.
    wanted = lacking + ["firm_id"] * ("firm_id" in table.required and "firm_id" not in (*matches, *lacking))
    guesses = _guessed_columns(source, table, header, columns, wanted)
    names = {column: guesses[column].label for column in table.required if column in guesses}
    settings: dict[str, Any] = {"table": table.name, "columns": names}
    if "close" in lacking and "adj_close" in matches:
        names["close"], settings["split_adjusted"] = header.labels[matches["adj_close"][0].index], True
    constants = {"firm_id": own_name(source), "tenor_years": "1", "agency": "own"}
    settings["constants"] = {
        column: constants[column] for column in set(lacking) - names.keys() if column in constants
    }
    return (
        settings
        if set(lacking) <= {*names, *settings["constants"]} and (names or settings["constants"])
        else None
    )


def _guess_wide(
    source: Source, table: Table, header: Header, columns: list[_Column]
) -> dict[str, Any] | None:
    """Dates, and then only columns of numbers that are named as tickers are."""
    if not columns:
        return None
    day, *others = columns
    is_wide = len(others) > 1 and all(
        each.numbers and fold(each.label) not in _OTHER_FIGURES for each in others
    )
    is_named_so = not has_firm(source) or all(each.label == each.label.upper() for each in others)
    if not (day.is_dated and is_wide and is_named_so and table.name in ("prices", "spreads")):
        return None
    if len(match_columns(table, header, source.mapping).keys() - {"date"}):
        return None
    is_large = table is fit.PRICES and not others[0].can_be(Kind.PRICE)
    value = "market_cap" if is_large else USUAL_VALUE[table.name]
    return {"table": table.name, "columns": {"date": day.label}, "wide": value}


def _tried(source: Source, settings: dict[str, Any]) -> dict[str, Any] | None:
    """The settings, with any that an ambiguity in the file calls for, if the sheet then gives rows."""
    while True:
        own = source.mapping
        merged = {
            key: getattr(own, key) | value if isinstance(value, dict) else value
            for key, value in settings.items()
        }
        trial = replace(source, mapping=own.model_copy(update=merged), reading=Reading(source.reading.name))
        try:
            read_own_table(trial)
            batches = [
                with_unique_keys(batch, trial.reading, trial.mapping.duplicates)
                for batch in trial.reading.batches
            ]
        except NoFitError:
            return None
        except IngestError as error:
            setting = next((name for name in _SETTLING if f"ingest.{name}" in str(error)), None)
            if setting is None or setting in settings:
                return None
            settings = settings | {setting: _SETTLING[setting]}
        else:
            return settings if any(len(batch.rows) for batch in batches) else None
