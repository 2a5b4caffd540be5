"""Working on a column through its distinct values, of which ids and dates have few."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import as_text


class Distinct:
    def __init__(self, column: pa.ChunkedArray) -> None:
        encoded = column if pa.types.is_dictionary(column.type) else pc.dictionary_encode(column)
        encoded = encoded.unify_dictionaries()
        self.values: pa.Array = (
            encoded.chunk(0).dictionary if encoded.num_chunks else pa.array([], pa.string())
        )
        self.codes = pa.chunked_array([chunk.indices for chunk in encoded.chunks], encoded.type.index_type)

    def texts(self) -> list[str]:
        return [as_text(value) for value in self.values.to_pylist()]

    def expand(self, results: pa.Array) -> pa.ChunkedArray:
        """A result for each row, from one for each distinct value."""
        return pc.take(results, self.codes)

    def expand_text(self, results: Sequence[str | None]) -> pa.ChunkedArray:
        """The same for text, kept encoded so that ten million ids stay small."""
        encoded = pc.dictionary_encode(pa.array(results, pa.string()))
        is_same_order = len(encoded.dictionary) == len(results)
        codes = self.codes.cast(pa.int32()) if is_same_order else self.expand(encoded.indices)
        chunks = [
            pa.DictionaryArray.from_arrays(chunk, encoded.dictionary, safe=False) for chunk in codes.chunks
        ]
        return pa.chunked_array(chunks, encoded.type)

    def rows_with(self, flags: Sequence[bool]) -> np.ndarray:
        """Which rows have a flagged value."""
        if not any(flags):
            return np.zeros(len(self.codes), dtype=bool)
        return to_mask(self.expand(pa.array(flags, pa.bool_())))

    def first_row(self, flags: Sequence[bool]) -> int | None:
        rows = self.rows_with(flags)
        return int(rows.argmax()) if rows.any() else None


def to_mask(flags: pa.ChunkedArray) -> np.ndarray:
    return np.asarray((pc.fill_null(flags, False) if flags.null_count else flags).to_numpy(), dtype=bool)


def overlay(layers: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    if len(layers) == 1:
        return layers[0]
    return pc.coalesce(*(decoded(layer) for layer in layers))


def decoded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return column.cast(column.type.value_type) if pa.types.is_dictionary(column.type) else column


def constant(value: object, length: int) -> pa.Array:
    if isinstance(value, str):
        return pa.DictionaryArray.from_arrays(pa.array(np.zeros(length, np.int32)), pa.array([value]))
    return pa.repeat(value, length)


def replaced(rows: pa.Table, name: str, values: pa.Array | pa.ChunkedArray) -> pa.Table:
    """The rows with this column, whether or not they had one of its name."""
    return (rows.drop_columns(name) if name in rows.column_names else rows).append_column(name, values)
