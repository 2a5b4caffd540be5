"""CSV and its kin."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from edp_ingest.files.encoding import Text
from edp_ingest.files.sheet import (
    HEAD_ROWS,
    Body,
    Cells,
    Row,
    Sheet,
    TooWideError,
    Value,
    body_of,
    check_width,
)
from edp_ingest.spec.errors import IngestError, refusal

_SEPARATORS = ("\t", ";", "|", ",")  # commas last, since they also occur within numbers
_LONGEST_LINE = 1 << 24
_SPARE_BLANK_LINES = 1 << 20  # as many as a sheet has rows
_QUICK_FROM_BYTES = 50_000
_SURELY_MISSING = ["", "-", "NA", "N/A", "#N/A", "null", "NULL"]


class DelimitedSheet(Sheet):
    def __init__(
        self, name: str, text: Text, separator: str | None, is_header: Callable[[str], bool], max_columns: int
    ) -> None:
        self._name, self._text, self._max_columns = name, text, max_columns
        self.is_complete = text.ends_with_newline
        # The limit is the process's. EDINET filings hold whole chapters in one field.
        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))
        with text.path.open(encoding="utf-8-sig") as file:
            hint = re.fullmatch(r'"?sep=(.)"?\s*', file.readline(20), re.IGNORECASE)
        self._hint_lines = 1 if hint else 0
        self.separator = separator or (hint[1] if hint else self._detect_separator(is_header))
        first_rows = list(islice(self._records(self.separator), HEAD_ROWS))
        self.head = [Row(line, [cell.strip() for cell in cells]) for line, _, cells in first_rows]
        self._last_lines = [last for _, last, _ in first_rows]

    def body(self, header: int | None, wanted: set[int], plain_numbers: set[int]) -> Body:
        skipped = self._hint_lines if header is None else self._last_lines[header]
        if self._text.path.stat().st_size >= _QUICK_FROM_BYTES and self.separator != " ":
            for numbers in (plain_numbers, set()) if plain_numbers else (plain_numbers,):
                if body := self._regular_body(
                    skipped, len(self.head[header or 0].cells), wanted | {0}, numbers
                ):
                    return body
        rows = ((line, cells) for line, _, cells in self._records(self.separator or ",") if line > skipped)
        return body_of(rows, max(wanted) + 1, has_numbers=False)

    def rows(self) -> Iterator[tuple[int, Sequence[Value]]]:
        return ((line, cells) for line, _, cells in self._records(self.separator or ","))

    def _regular_body(self, skipped: int, width: int, wanted: set[int], numbers: set[int]) -> Body | None:
        """Arrow's parser, for a file with one row of equal width on each line; else None."""
        text_type = pa.dictionary(pa.int32(), pa.string())
        try:
            with pa.OSFile(bytes(self._text.path)) as file:
                table = pyarrow.csv.read_csv(
                    file,
                    pyarrow.csv.ReadOptions(
                        skip_rows=skipped,
                        column_names=[str(index) for index in range(width)],
                        block_size=1 << 23,
                    ),
                    pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                    pyarrow.csv.ConvertOptions(
                        include_columns=[str(index) for index in sorted(wanted)],
                        column_types={str(i): pa.float64() if i in numbers else text_type for i in wanted},
                        null_values=_SURELY_MISSING,
                        check_utf8=False,
                    ),
                )
        except (pa.ArrowException, ValueError):
            return None
        if table.num_rows != self._text.lines - skipped:
            return None
        columns = {int(name): table[name] for name in table.column_names}
        for index in wanted - numbers:
            columns[index] = columns[index].unify_dictionaries()
            # Arrow takes a quote that follows a space for part of the value.
            if any(value.startswith(' "') for value in _first_values(columns[index])):
                return None
        lines = np.arange(skipped + 1, self._text.lines + 1, dtype=np.int32)
        return Body(lines, {index: Cells([column]) for index, column in columns.items()})

    def _records(self, separator: str) -> Iterator[tuple[int, int, list[str]]]:
        """The first line, last line and fields of each row that is not blank."""
        latest = ""

        def lines() -> Iterator[str]:
            nonlocal latest
            with self._text.path.open(encoding="utf-8-sig", newline="") as file:
                while latest := file.readline(_LONGEST_LINE):
                    if len(latest) == _LONGEST_LINE:
                        raise refusal(
                            self._name, reader.line_num + 1, "the line is too long to be a row of a table."
                        )
                    yield latest.rstrip("\x1a")  # DOS's end-of-file mark

        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
        blanks_left = _SPARE_BLANK_LINES
        while True:
            first = reader.line_num + 1
            try:
                cells = next(reader, None)
            except csv.Error as error:
                if reader.line_num != first or "expected after" not in str(error):
                    cause = "a quotation mark is never closed. The file may be cut short."
                    raise refusal(self._name, first, cause) from None
                # Text after a closing quote, as in "a" ,b, does no harm within one line.
                cells = next(csv.reader([latest], delimiter=separator, skipinitialspace=True))
            if cells is None:
                return
            check_width(self._name, first, len(cells), self._max_columns)
            if first > self._hint_lines and "".join(cells).strip():
                blanks_left += 10
                yield first, reader.line_num, cells
            elif (blanks_left := blanks_left - 1) < 0:
                raise refusal(self._name, first, "over a million lines are blank. Take them out.")

    def _detect_separator(self, is_header: Callable[[str], bool]) -> str:
        """The one that gives the most known headers; failing that, one that splits nearly every row."""
        known, split = {}, {}
        for separator in _SEPARATORS:
            rows = []
            try:
                for _, _, cells in islice(self._records(separator), HEAD_ROWS):
                    rows.append(cells)
            except TooWideError:
                raise
            except IngestError:
                pass  # a wrong separator misplaces quotes; under the right one the error comes again
            known[separator] = max(
                (sum(map(is_header, row[:50])) for row in rows[:30] if len(row) > 1), default=0
            )
            split[separator] = sum(len(row) > 1 for row in rows)
        most = max(split.values())
        if not any(known.values()) and self._has_spaced_header(is_header):
            return " "
        if not most:
            return ","
        return max(_SEPARATORS, key=lambda separator: (known[separator], split[separator] >= 0.9 * most))

    def _has_spaced_header(self, is_header: Callable[[str], bool]) -> bool:
        """Whether a line is mostly known headers between spaces, which a sentence is not."""
        with self._text.path.open(encoding="utf-8-sig") as file:
            lines = [line.split() for line in file.read(10_000).splitlines()]
        return any(len(words) > 1 and sum(map(is_header, words)) > 0.7 * len(words) for words in lines)


def _first_values(column: pa.ChunkedArray) -> list[str]:
    return column.chunk(0).dictionary[:100_000].to_pylist() if column.num_chunks else []
