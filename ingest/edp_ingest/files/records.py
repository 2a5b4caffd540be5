"""Parquet, JSON and JSON Lines, whose columns come named."""

import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from edp_ingest.files.archives import Document
from edp_ingest.files.encoding import Text
from edp_ingest.files.sheet import Body, Cells, MemorySheet, Row, Sheet, Value
from edp_ingest.spec.errors import IngestError, refusal

_EXACT_INTEGERS = 2**53


class ParquetSheet(Sheet):
    has_fixed_header = True

    def __init__(self, document: Document) -> None:
        self._document = document
        try:
            with pa.OSFile(bytes(document.path)) as file:
                self._names = pyarrow.parquet.read_schema(file).names
        except (pa.ArrowException, OSError) as error:
            raise self._damaged(error) from error
        self.head = [Row(1, [name.strip() for name in self._names])]

    def body(self, header: int | None, wanted: set[int], plain_numbers: set[int]) -> Body:
        names = {index: self._names[index] for index in wanted}
        try:
            with pa.OSFile(bytes(self._document.path)) as file:
                reader = pyarrow.parquet.ParquetFile(file, read_dictionary=list(names.values()))
                table = reader.read(list(names.values()))
            columns = {index: Cells([_plain(table[name])]) for index, name in names.items()}
        except (pa.ArrowException, OSError, KeyError) as error:
            raise self._damaged(error) from error
        return Body(np.arange(1, table.num_rows + 1), columns)

    def _damaged(self, error: Exception) -> IngestError:
        return refusal(self._document.name, None, f"it cannot be read as Parquet ({error}).")


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """The column as text, integers, doubles or dates."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        return column if pa.types.is_string(kind.value_type) else _plain(column.cast(kind.value_type))
    if pa.types.is_timestamp(kind):
        return (pc.local_timestamp(column) if kind.tz else column).cast(pa.date32())
    if pa.types.is_date(kind):
        return column.cast(pa.date32())
    if pa.types.is_float32(kind) or pa.types.is_decimal(kind):
        return column.cast(pa.string()).cast(pa.float64())  # through text, so that 0.1 stays 0.1
    if pa.types.is_float64(kind) or pa.types.is_integer(kind):
        return column
    if pa.types.is_nested(kind):
        values = [None if value is None else json.dumps(value, default=str) for value in column.to_pylist()]
        return pa.chunked_array([values], pa.string())
    return column.cast(pa.string())


def looks_like_json(document: Document, text: Text) -> bool:
    with text.path.open(encoding="utf-8-sig") as file:
        start = "".join(file.read(4096).split())
    return document.suffix in (".json", ".jsonl", ".ndjson") or start.startswith(('{"', '[{"'))


def parse_json(document: Document, text: Text) -> list[tuple[int, Any]]:
    """Each top-level value with its line: one for JSON, many for JSON Lines."""
    content = text.path.read_text(encoding="utf-8-sig")
    decoder = json.JSONDecoder()
    values: list[tuple[int, Any]] = []
    line, counted, position = 1, 0, 0
    while True:
        while position < len(content) and content[position].isspace():
            position += 1
        if position == len(content):
            return values
        line, counted = line + content.count("\n", counted, position), position
        try:
            value, position = decoder.raw_decode(content, position)
        except json.JSONDecodeError as error:
            raise refusal(document.name, error.lineno, f"it is not valid JSON ({error.msg}).") from None
        except (RecursionError, ValueError):
            raise refusal(document.name, line, "it is nested too deeply, or has too long a number.") from None
        values.append((line, value))


def records_sheet(document: Document, values: list[tuple[int, Any]]) -> Sheet | None:
    """A row for each object, if that is what the values are. Objects in lists count from 1."""
    pages = [_records_in(value) for _, value in values]
    if pages and all(page is not None for page in pages):
        values = list(enumerate((record for page in pages for record in page or ()), 1))
    if not values or not isinstance(values[0][1], dict):
        return None
    for line, record in values:
        if not isinstance(record, dict):
            raise refusal(document.name, line, "this record is not a JSON object like the first.")
    names = list(dict.fromkeys(name for _, record in values for name in record))
    rows = [(line, [_cell(record.get(name)) for name in names]) for line, record in values]
    sheet = MemorySheet([(values[0][0], names), *rows])
    sheet.has_fixed_header = True
    return sheet


def _records_in(value: object) -> list[Any] | None:
    """The list that a value is, or that a web service wrapped in an object."""
    if isinstance(value, dict) and len(value) <= 3:
        lists = [item for item in value.values() if isinstance(item, list)]
        if len(lists) == 1 and all(isinstance(item, dict) for item in lists[0][:1]):
            return lists[0]
    return value if isinstance(value, list) else None


def _cell(value: object) -> Value:
    if value is None or isinstance(value, str | float):
        return value
    if type(value) is int and abs(value) < _EXACT_INTEGERS:
        return float(value)
    return json.dumps(value, ensure_ascii=False)
