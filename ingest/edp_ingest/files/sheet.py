"""Rows of cells, whatever file they came from."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from edp_ingest.spec.errors import IngestError, refusal

HEAD_ROWS = 100
_ROWS_AT_A_TIME = 50_000

Value = str | float | None


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Cells:
    """A column, as layers that each hold the cells of one type and are null elsewhere.

    A spreadsheet column can mix numbers with text, and only the text has a decimal mark to work out.
    """

    layers: list[pa.ChunkedArray]

    def keep(self, mask: np.ndarray) -> "Cells":
        kept = (layer.filter(pa.array(mask)) for layer in self.layers)
        # A dictionary would go on listing the values of the rows taken out.
        return Cells(
            [layer.cast(pa.string()) if pa.types.is_dictionary(layer.type) else layer for layer in kept]
        )

    def texts(self, positions: Sequence[int] | np.ndarray) -> list[str]:
        places = np.asarray(positions, np.int64)
        first = int(places.min()) if len(places) else 0  # `take` joins all the chunks, even for the last rows
        picked = [layer.slice(first).take(places - first).to_pylist() for layer in self.layers]
        return ["".join(map(as_text, values)) for values in zip(*picked, strict=True)]


@dataclass
class Body:
    """The rows below a header."""

    lines: np.ndarray
    columns: dict[int, Cells]
    """At least those asked for, and the first."""
    widths: np.ndarray | None = None
    """Fields on each row, where they can vary."""

    def keep(self, mask: np.ndarray) -> "Body":
        if mask.all():
            return self
        columns = {index: cells.keep(mask) for index, cells in self.columns.items()}
        return Body(self.lines[mask], columns, None if self.widths is None else self.widths[mask])


class Sheet(ABC):
    head: list[Row]
    """The first rows that are not blank, to recognise it by."""
    title: str | None = None
    """The name of a workbook's sheet."""
    separator: str | None = None
    has_fixed_header = False
    """Whether the first row is the header for certain."""
    header_position: int | None = None
    """Where the header is in `head`, for a sheet that we arranged ourselves."""
    is_complete = True
    """False for text that stops without a line end."""

    @abstractmethod
    def body(self, header: int | None, wanted: set[int], plain_numbers: set[int]) -> Body:
        """The rows after `head[header]`, or all. Columns of `plain_numbers` may come as doubles."""

    def rows(self) -> Iterator[tuple[int, Sequence[Value]]]:
        """Every row that is not blank, with its line. It begins as `head` does."""
        return iter(self.head)


class MemorySheet(Sheet):
    def __init__(self, rows: list[tuple[int, Sequence[Value]]], *, title: str | None = None) -> None:
        self._rows = [(line, values) for line, values in rows if any(as_text(value) for value in values)]
        self.head = [
            Row(line, [as_text(value) for value in values]) for line, values in self._rows[:HEAD_ROWS]
        ]
        self.title = title

    def body(self, header: int | None, wanted: set[int], plain_numbers: set[int]) -> Body:
        body = body_of(self._rows[0 if header is None else header + 1 :], max(wanted) + 1, has_numbers=True)
        body.widths = None
        return body

    def rows(self) -> Iterator[tuple[int, Sequence[Value]]]:
        return iter(self._rows)


class TooWideError(IngestError):
    """A table has more columns than `max_columns`."""


def check_width(name: str, line: int, width: int, most: int) -> None:
    if width > most:
        cause = f"it has {width:,} columns. Save it with a row for each firm and day, or raise ingest.max_columns."
        raise TooWideError(str(refusal(name, line, cause)))


def as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))  # a spreadsheet holds the code 7203 as 7203.0
    return str(value).strip()


def body_of(rows: Iterable[tuple[int, Sequence[Value]]], least_width: int, *, has_numbers: bool) -> Body:
    """Turn rows into columns, a block at a time so that few Python objects live at once."""
    remaining = iter(rows)
    lines, widths, blocks = [np.empty(0, np.int64)], [np.empty(0, np.int32)], []
    while block := list(islice(remaining, _ROWS_AT_A_TIME)):
        lines.append(np.array([line for line, _ in block]))
        widths.append(np.array([len(values) for _, values in block], np.int32))
        blocks.append(
            [_layers(column, has_numbers) for column in zip_longest(*(values for _, values in block))]
        )
    types = (pa.string(), pa.float64()) if has_numbers else (pa.string(),)
    columns = {}
    for index in range(max([least_width, *map(len, blocks)])):
        layers = [
            pa.chunked_array(
                [
                    block[index][layer] if index < len(block) else pa.nulls(len(block_lines), kind)
                    for block, block_lines in zip(blocks, lines[1:], strict=True)
                ],
                kind,
            )
            for layer, kind in enumerate(types)
        ]
        columns[index] = Cells([layer for layer in layers if layer.null_count < len(layer)] or layers[:1])
    return Body(np.concatenate(lines), columns, np.concatenate(widths))


def _layers(values: Sequence[Value], has_numbers: bool) -> list[pa.Array]:
    if not has_numbers:
        return [pa.array(values, pa.string())]
    return [
        pa.array([value if isinstance(value, str) and value else None for value in values], pa.string()),
        pa.array([value if isinstance(value, float) else None for value in values], pa.float64()),
    ]
