"""Tables with a column for each firm, tenor or date."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.parsing.dates import parse_date
from edp_ingest.parsing.periods import is_day_or_period
from edp_ingest.parsing.text import parse_id, tidy
from edp_ingest.parsing.units import Unit, label_readings, without_brackets
from edp_ingest.spec.tables import FIGURES, TABLES, Kind, Table
from edp_ingest.tables.layouts.columns import decoded
from edp_ingest.tables.layouts.date_columns import parse_dates
from edp_ingest.tables.layouts.fields import parse_fields
from edp_ingest.tables.layouts.finishing import hand_over, with_constants
from edp_ingest.tables.layouts.grid import cut_rows
from edp_ingest.tables.layouts.headers import (
    Header,
    Match,
    figure_named,
    is_known,
    match_columns,
    table_named,
    tenor_of,
)
from edp_ingest.tables.layouts.number_columns import Field
from edp_ingest.tables.layouts.scales import Scales
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.wording import says

USUAL_VALUE = {
    "prices": "close",
    "spreads": "spread_bp",
    "yield_curve": "yield_pct",
    "ratings": "rating",
    "default_rates": "default_rate_pct",
}
_LIKE_AN_ID = re.compile(r"[^a-z]+|.+ Equity|(?=.*\d)[\w.\-/^ ]{3,20}", re.ASCII)
_CODE_AND_NAME = re.compile(r"(\d{3}[0-9A-Z]) .*[^\x00-\x7f]")
_SHORT_TICKER = re.compile("(?!OPEN|HIGH)[A-Z]{1,4}")
_OTHER_SERIES = re.compile(
    r"\b(?:opens?|highs?|lows?|returns?|dividends?)\b|始値|高値|安値|収益率", re.IGNORECASE
)


@dataclass
class Wide:
    source: Source
    table: Table
    header: Header
    fixed: dict[str, int]
    """Columns that hold for the whole row."""
    across: str
    """The column whose values the other headers are."""
    keys: dict[int, tuple[object, Unit | None]]
    value: str

    def read(self) -> None:
        source, table, kind = self.source, self.table, self.table.columns[self.value]
        fields = {column: Field(index, table.columns[column]) for column, index in self.fixed.items()}
        kinds = {field.index: field.kind for field in fields.values()} | dict.fromkeys(self.keys, kind)
        grid = cut_rows(
            source,
            self.header,
            kinds,
            self.fixed.get("date", self.fixed.get("period_end", next(iter(kinds)))),
        )
        scales = Scales(source, self.header, grid.remarks)
        series = {}
        for index, (key, unit) in self.keys.items():
            name = f"column {index + 1} ({self.header.labels[index]})"
            fields[name] = Field(
                index, kind, scales.of(self.value, kind, Match(index, unit)) if kind.is_number else 1
            )
            series[name] = key
        factor = fields[next(iter(series))].scale
        source.reading.origins[table.name] = {
            **{column: self.header.labels[index] for column, index in self.fixed.items()},
            self.across: f"the headers of {len(series):,} column(s)",
            self.value: "their cells" + ("" if factor in (None, 1) else f" times {factor:,.12g}"),
        }
        rows = melt(source, parse_fields(source, grid.body, fields), series, self.across, self.value)
        rows = with_constants(source, table, rows, source.mapping.constants)
        hand_over(source, table, rows, {}, has_price_unit=any(unit for _, unit in self.keys.values()))
        what = "" if self.value == USUAL_VALUE.get(table.name) else f" of {self.value}"
        source.reading.read_as = f"{table.name} table with a column{what} for each {self.across}"


def melt(source: Source, rows: pa.Table, series: dict[str, object], across: str, value: str) -> pa.Table:
    """A row for each filled cell of the `series` columns, with that column's key under `across`."""
    count = len(rows)
    # Selected, because dropping takes time that grows with the square of the columns.
    long = rows.select([name for name in rows.column_names if name not in series]).take(
        np.tile(np.arange(count), len(series))
    )
    keys = pa.array(list(series.values()))
    keys = pc.dictionary_encode(keys) if pa.types.is_string(keys.type) else keys
    long = long.append_column(across, keys.take(np.repeat(np.arange(len(series)), count)))
    columns = [decoded(rows[name]) for name in series]
    # In one piece: a piece for each column would give each its own copy of all the ids.
    pieces = [chunk for column in columns for chunk in column.chunks]
    values = pa.chunked_array(pieces, columns[0].type).combine_chunks()
    if values.null_count:
        source.reading.note(f"{values.null_count:,} empty cell(s) give no row")
    return long.append_column(value, values).filter(pc.is_valid(values))


def holds_other_series(source: Source) -> bool:
    return bool(_OTHER_SERIES.search(f"{source.sheet.title or ''} {source.document.stem}".replace("_", " ")))


def wide_layout(source: Source, named: Table | None, header: Header) -> Wide | None:
    """How the sheet is wide, if it is."""
    mapping = source.mapping
    has_tenors = sum(tenor_of(label) is not None for label in header.labels) > 1
    table = named if named and (mapping.table or not has_tenors or named.name == "default_rates") else None
    table = table or (TABLES["yield_curve"] if has_tenors else None)
    value = mapping.wide or USUAL_VALUE.get(table.name if table else "")
    if not mapping.wide and not has_tenors and (table is None or table.name in FIGURES):
        title = source.sheet.title or ""
        if not mapping.table and holds_other_series(source):
            return None
        figure = figure_named(title) or (None if table_named(title) else figure_named(source.document.stem))
        if figure and mapping.table in (None, figure[0].name):
            table, value = figure
    if table is None or value is None:
        return None
    # The other labels are ids, and tickers such as ID, LAST or CASH are also words that we know.
    matches = match_columns(table, header, mapping)
    fixed = {column: tied[0].index for column, tied in matches.items() if column in table.key}
    if (
        "date" in fixed
        and fixed.get("firm_id", -1) > fixed["date"]
        and (mapping.wide or len(header.labels) > 10)
    ):
        del fixed["firm_id"]
    day = "period_end" if table.name == "statements" else "date"
    if day in table.key and not fixed and not header.labels[0]:
        fixed[day] = 0  # pandas leaves its index without a label
    open_keys = [
        column
        for column in table.key
        if column not in (*fixed, *mapping.constants)
        and (column in table.required or column == "horizon_years")
    ]
    labels = {
        index: label for index, label in enumerate(header.labels) if label and index not in fixed.values()
    }
    if len(open_keys) != 1 or not labels or not fixed:
        return None
    across = open_keys[0]
    keys = _keys(source, header, across, table.columns[across], labels)
    return Wide(source, table, header, fixed, across, keys, value) if keys else None


def _keys(
    source: Source, header: Header, across: str, kind: Kind, labels: dict[int, str]
) -> dict[int, tuple[object, Unit | None]] | None:
    """What each label stands for, if all stand for a key of this kind."""
    keys: dict[int, tuple[object, Unit | None]] = {}
    if kind is Kind.YEARS:
        for index, label in labels.items():
            plain = re.fullmatch(r"\d{1,2}(?:[.,]\d+)?", tidy(label))
            if tenor := (float(plain[0].replace(",", ".")), None) if plain else tenor_of(label):
                keys[index] = tenor
        return keys if len(keys) == len(labels) else None
    if kind is Kind.DATE:
        dated = {
            index: label for index, label in labels.items() if not is_known(label)
        }  # a name may stand by the id
        if not dated or not all(
            map(is_day_or_period if across == "period_end" else parse_date, dated.values())
        ):
            return None
        cells = Body(np.full(len(dated), header.line), {0: Cells([pa.chunked_array([list(dated.values())])])})
        days = parse_dates(source, cells, {across: 0})[across].to_pylist()
        return {index: (day, None) for index, day in zip(dated, days, strict=True)}
    for index, label in labels.items():
        unit = label_readings(label)[0][1] if without_brackets(label) != tidy(label) else None
        coded = _CODE_AND_NAME.match(tidy(label))
        keys[index] = (coded[1] if coded else parse_id(without_brackets(label) if unit else label), unit)
    ids = [str(key) for key, _ in keys.values()]
    # In capitals, a word that we know may be a ticker; but not if many are.
    words = [text for text in ids if is_known(text) or says(text, "beside_a_close")]
    is_few = len(words) <= len(ids) / 10 or (
        len(words) <= len(ids) / 2 and all(map(_SHORT_TICKER.fullmatch, words))
    )
    is_likely = is_few and (len(ids) > 1 or bool(_LIKE_AN_ID.fullmatch(ids[0])))
    return keys if source.mapping.wide or (kind is Kind.ID and is_likely) else None
