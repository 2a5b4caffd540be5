"""For a sheet that fits no table: the nearest one, what it lacks, and a mapping that has been tried on it."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.parsing.text import is_missing
from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.reading import Batch, Reading
from edp_ingest.spec.tables import TABLES, Kind, Table
from edp_ingest.tables.choice import NoFitError, read_own_table
from edp_ingest.tables.keys import with_unique_keys
from edp_ingest.tables.layouts import fit
from edp_ingest.tables.layouts.checks import is_usual_rate
from edp_ingest.tables.layouts.firm_names import FROM_THE_NAME, may_name_a_firm, own_name
from edp_ingest.tables.layouts.headers import Header, match_columns
from edp_ingest.tables.layouts.matching import check_mapped_columns
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.wide import USUAL_VALUE, holds_other_series
from edp_ingest.tables.layouts.wording import is_like, is_unlike, says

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
_LARGEST = {Kind.PERCENT: 100, Kind.YEARS: 100, Kind.PRICE: 1e7}
_OPEN_CHOICES = {
    "date_order": '"dmy" or "mdy"',
    "decimal": '"point" or "comma"',
    "duplicates": '"first" or "last"',
    "rate_unit": '"percent", "fraction" or "bp"',
}
_TICKER = re.compile(r"[0-9A-Z^][-0-9A-Z.:&]{0,14}(?: [A-Z]{2} Equity)?")
_LEAST_PERCENT, _MOST_PERCENT = 0.25, 25


@dataclass(frozen=True)
class _Guess:
    settings: dict[str, Any]
    reasons: list[str]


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
            return 0 < max(self.numbers, default=0) < _LARGEST.get(kind, np.inf)
        return bool(self.cells) and (not self.numbers or all(cell.isdigit() for cell in self.cells))


def explain_misfit(whole: Source, misfit: NoFitError) -> None:
    """Refuse the sheet, or mark its reading as skipped, with the cause and if possible a mapping."""
    source, header = misfit.source, misfit.header or _likely_header(misfit.source)
    advice = None
    if header is None:
        line, cause = source.sheet.head[0].line, "it has no header that we know"
        if misfit.named:
            cause += f". The {misfit.named.name} table needs the columns {', '.join(misfit.named.required)}"
    elif sum(map(_is_amount, header.labels)) > len([label for label in header.labels if label]) / 5:
        line, cause = (
            header.line,
            "it has no header that we know. Accounts in rows need a row of total liabilities",
        )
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
        if guess := next(filter(None, (_tried(whole, guess) for guess in guesses if guess)), None):
            known = [] if source.is_reshaped else [label for label in header.labels if label][:8]
            advice = source.advice(guess.settings, known, guess.reasons)
        elif lacking:
            cause += f". {_remedy(table, _unused(source, table, header, columns), lacking)}"
    if misfit.is_fault:
        error = source.refuse(line, f"{cause}.")
        error.advice = advice
        raise error
    whole.reading.skipped, whole.reading.advice = cause, advice


def _is_amount(label: str) -> bool:
    """A header may hold codes and years, but no fraction or thousands separator."""
    return (
        parse_number(label) is not None
        and not re.fullmatch(r"\d{4,6}", label)
        and not is_day_or_period(label)
    )


def _cause(table: Table, header: Header, lacking: list[str], *, is_fault: bool) -> str:
    needs = f"the column{'s' if len(lacking) > 1 else ''} {' and '.join(lacking)}"
    if not lacking:
        return f"it may hold {table.name}, but neither its name nor its columns ({header.listing}) say so"
    start = (
        f"the {table.name} table needs" if is_fault else f"it is nearest to the {table.name} table, but lacks"
    )
    by_option = " (or give --firm)" if lacking == ["firm_id"] else ""
    return f"{start} {needs}{by_option}; its columns are {header.listing}"


def _remedy(table: Table, unused: list[_Column], lacking: list[str]) -> str:
    if table.name == "exposures" and "date" in lacking:
        return (
            "Put the day of the balances in the title or the file's name, or set constants.date in a mapping"
        )
    if lacking == ["firm_id"]:
        return "Name the file for the firm's id, or set columns.firm_id in a mapping"
    if lacking == ["per_usd"]:
        return (
            "Give the units of each currency that one dollar buys, such as 150 for JPY, in a column per_usd"
        )
    for column in lacking:
        if table.columns[column] is not Kind.ID and len(alike := _alike(table, column, unused)) > 1:
            labels = ", ".join(each.label for each in alike[:5])
            return f"Any of {labels} may be {column}: set columns.{column} in a mapping"
    return f"Add or rename a column, or set columns.{lacking[-1]} in a mapping"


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
        alike = sum(table.columns[column].is_number or column == "rating" for column in guesses)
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


def _unused(source: Source, table: Table, header: Header, columns: list[_Column]) -> list[_Column]:
    used = {match.index for tied in match_columns(table, header, source.mapping).values() for match in tied}
    return [each for each in columns if each.index not in used]


def _alike(table: Table, column: str, unused: list[_Column]) -> list[_Column]:
    return [each for each in unused if each.can_be(table.columns[column]) and is_like(each.label, column)]


def _guessed_columns(
    source: Source, table: Table, header: Header, columns: list[_Column], lacking: list[str]
) -> dict[str, tuple[str, str]]:
    """For each lacking column that one header or its values give grounds for, that header and the grounds."""
    unused, guesses = _unused(source, table, header, columns), {}
    for column in sorted(lacking, key=lambda column: (table.columns[column] is Kind.ID, column != "firm_id")):
        kind = table.columns[column]
        found, reason = _alike(table, column, unused), "the only header that resembles it"
        if found and kind is Kind.ID:  # any id of a firm will do
            found, reason = found[:1], "its header resembles it"
        # A tape's only dates are more often those of its loans than that of its balances.
        elif not found and kind in (Kind.DATE, Kind.ID) and table.name not in ("exposures", "bond_quotes"):
            found = [each for each in unused if each.can_be(kind) and not is_unlike(each.label, column)]
            found = [each for each in found if kind is Kind.DATE or not each.numbers]
            reason = f"the only column of {'dates' if kind is Kind.DATE else 'names'}"
        if len(found) == 1:
            guesses[column] = found[0].label, reason
            unused.remove(found[0])
    return guesses


def _guess_long(
    source: Source, table: Table, header: Header, columns: list[_Column], lacking: list[str]
) -> _Guess | None:
    matches = match_columns(table, header, source.mapping)
    # The name of a file is a weaker sign of its firm than a column of ids.
    wanted = lacking + ["firm_id"] * ("firm_id" in table.required and "firm_id" not in (*matches, *lacking))
    guesses = _guessed_columns(source, table, header, columns, wanted)
    settings: dict[str, Any] = {"table": table.name}
    if "close" in lacking and "close" not in guesses and "adj_close" in matches:
        guesses["close"] = header.labels[matches["adj_close"][0].index], "there is only an adjusted close"
        settings["split_adjusted"] = True
    constants = {
        "tenor_years": ("1", "tenor_years: the file names none, and one rate serves for every tenor"),
        "agency": ("own", "agency: the file names none"),
    }
    if table.name != "exposures" and may_name_a_firm(source):
        constants["firm_id"] = own_name(source), FROM_THE_NAME
    constants = {
        column: each for column, each in constants.items() if column in set(lacking) - guesses.keys()
    }
    if not set(lacking) <= {*guesses, *constants} or not (guesses or constants):
        return None
    settings["columns"] = {column: guesses[column][0] for column in table.required if column in guesses}
    settings["constants"] = {column: value for column, (value, _) in constants.items()}
    reasons = [f"{column}: {reason}" for column, (_, reason) in guesses.items()]
    return _Guess(settings, reasons + [reason for _, reason in constants.values()])


def _guess_wide(source: Source, table: Table, header: Header, columns: list[_Column]) -> _Guess | None:
    """Dates, and then only columns of positive numbers that are named as tickers are."""
    if len(columns) < 3 or table.name not in ("prices", "spreads") or holds_other_series(source):
        return None
    day, *others = columns
    is_wide = all(
        each.numbers and _TICKER.fullmatch(each.label) and not says(each.label, "beside_a_close")
        for each in others
    )
    if not (day.is_dated and is_wide) or match_columns(table, header, source.mapping).keys() - {"date"}:
        return None
    if any(cell.startswith("-") or "%" in cell for each in others for cell in each.cells):
        return None
    is_large = table is fit.PRICES and not others[0].can_be(Kind.PRICE)
    value = "market_cap" if is_large else USUAL_VALUE[table.name]
    settings = {"table": table.name, "columns": {"date": day.label}, "wide": value}
    return _Guess(
        settings, [f"wide: the headers look like tickers, and the numbers are of the size of {value}"]
    )


def _tried(source: Source, guess: _Guess) -> _Guess | None:
    """The guess, if the sheet then gives rows that pass their checks. What the file leaves open, it leaves open."""
    settings = dict(guess.settings)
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
            break
        except NoFitError:
            return None
        except IngestError as error:
            setting = next((name for name in _OPEN_CHOICES if f"ingest.{name}" in str(error)), None)
            if setting is None or setting in settings:
                return None
            settings[setting] = _OPEN_CHOICES[setting].split('"')[1]
    fails_a_check = any(each.kind in ("odd_size", "does_not_add_up") for each in trial.reading.findings)
    if fails_a_check or not any(len(batch.rows) for batch in batches):
        return None
    if batches[0].table == "fx_rates" and not _shows_direction(batches[0]):
        return None
    if "rate_unit" in settings and _are_percentages(batches[0]):
        guess = _Guess(
            guess.settings | {"rate_unit": "percent"}, [*guess.reasons, "rate_unit: too large for fractions"]
        )
    left_open = [
        f"Add {name} = {_OPEN_CHOICES[name]}: the file does not show which"
        for name in settings
        if name not in guess.settings
    ]
    return _Guess(guess.settings, guess.reasons + left_open)


def _are_percentages(batch: Batch) -> bool:
    yields = batch.rows["yield_pct"].drop_null().to_numpy() if "yield_pct" in batch.rows.column_names else []
    return len(yields) > 0 and _LEAST_PERCENT < np.median(yields) < _MOST_PERCENT


def _shows_direction(batch: Batch) -> bool:
    """Whether some exchange rate would be absurd the other way up. One near 1 never is."""
    rates = batch.rows.slice(0, _SAMPLE_ROWS).to_pylist()
    return any(row["per_usd"] and not is_usual_rate(row["currency"], 1 / row["per_usd"]) for row in rates)
