"""Arrow to NumPy and back, through the buffers.

pyarrow's own converters import pandas. They and NumPy also release the GIL for work so short that two
threads then spend their time handing it to each other, so the path of a row function calls neither.
"""

import math
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import numpy as np
import pyarrow as pa

from edp_udfs.jit import Bytes, BytesOut, Floats, FloatsOut, TableOut, brief_kernel
from edp_udfs.status import NAMES

_FLOAT64, _INT32, _INT64 = np.dtype(np.float64), np.dtype(np.int32), np.dtype(np.int64)
_DOUBLE = pa.float64()
_STATUS_TYPE = pa.dictionary(pa.int8(), pa.string())
_STATUS_NAMES = pa.Array.from_buffers(
    pa.string(),
    len(NAMES),
    [
        None,
        pa.py_buffer(np.array([0, *accumulate(map(len, NAMES))], np.int32)),
        pa.py_buffer("".join(NAMES).encode()),
    ],
)


def single_chunk(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _bits(array: pa.Array, buffer_index: int) -> np.ndarray:
    packed = np.frombuffer(array.buffers()[buffer_index], np.uint8)
    return np.unpackbits(packed, count=array.offset + len(array), bitorder="little")[array.offset :].view(
        bool
    )


def _values(array: pa.Array, dtype: np.dtype, count: int) -> np.ndarray:
    if len(array) == 0:
        return np.zeros(count, dtype)
    return np.frombuffer(array.buffers()[1], dtype, count, array.offset * dtype.itemsize)


def is_valid(array: pa.Array) -> np.ndarray:
    return _bits(array, 0) if array.null_count else np.ones(len(array), bool)


@brief_kernel
def _blank_nulls(values: Floats, bitmap: Bytes, offset: int, out: FloatsOut) -> None:
    for i in range(len(values)):
        out[i] = values[i] if bitmap[(offset + i) >> 3] >> ((offset + i) & 7) & 1 else math.nan


def to_floats(array: pa.Array) -> np.ndarray:
    """Doubles, integers or booleans as float64, with NaN for null. Doubles without a null are not copied."""
    if array.type == _DOUBLE:
        values = _values(array, _FLOAT64, len(array))
    elif pa.types.is_boolean(array.type):
        values = _bits(array, 1).astype(np.float64)
    else:
        values = _values(array, _INT32, len(array)).astype(np.float64)
    if not array.null_count:
        return values
    out = np.empty(len(values))
    _blank_nulls(values, np.frombuffer(array.buffers()[0], np.uint8), array.offset, out)
    return out


def list_offsets(array: pa.Array) -> np.ndarray:
    """Row i of a list array is `array.values[offsets[i]:offsets[i + 1]]`."""
    dtype = _INT64 if pa.types.is_large_list(array.type) else _INT32
    return _values(array, dtype, len(array) + 1).astype(np.int64)


def to_numpy(array: pa.Array) -> Any:
    """A struct as a dict of its fields, dates as datetime64, equal-length lists as a matrix, else floats."""
    if pa.types.is_struct(array.type):
        return {field.name: to_numpy(child) for field, child in zip(array.type, array.flatten(), strict=True)}
    if pa.types.is_date32(array.type):
        dates = _values(array, _INT32, len(array)).astype("datetime64[D]")
        return np.where(_bits(array, 0), dates, np.datetime64("NaT")) if array.null_count else dates
    if pa.types.is_list(array.type) or pa.types.is_large_list(array.type):
        return Lists(list_offsets(array), to_numpy(array.values))
    return to_floats(array)


class Lists:
    """A list column. An index gives one list, and a slice gives a shorter column."""

    def __init__(self, offsets: np.ndarray, values: Any) -> None:
        self.offsets, self.values = offsets, values

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(index.start, index.stop)]
        entries = slice(self.offsets[index], self.offsets[index + 1])
        if isinstance(self.values, dict):
            return {name: column[entries] for name, column in self.values.items()}
        return self.values[entries]


def _bitmap(bits: np.ndarray) -> pa.Buffer:
    return pa.py_buffer(np.packbits(bits, bitorder="little"))


def from_status(codes: np.ndarray, validity: pa.Buffer | None = None) -> pa.Array:
    return pa.DictionaryArray.from_buffers(
        _STATUS_TYPE, len(codes), [validity, pa.py_buffer(codes)], _STATUS_NAMES
    )


@brief_kernel
def _mark_numbers(table: TableOut, bitmaps: BytesOut) -> None:
    for field in range(len(table)):
        for byte in range(table.shape[1] // 8):
            bits = 0
            for bit in range(8):
                bits |= (not math.isnan(table[field, 8 * byte + bit])) << bit
            bitmaps[field, byte] = bits
        bits = 0
        for i in range(table.shape[1] // 8 * 8, table.shape[1]):
            bits |= (not math.isnan(table[field, i])) << i % 8
        bitmaps[field, -1] = bits


def from_table(table: np.ndarray) -> list[pa.Array]:
    """One array for each row of the table, with null for NaN."""
    n_fields, size = table.shape
    bitmaps = np.empty((n_fields, size // 8 + 1), np.uint8)
    _mark_numbers(table, bitmaps)
    return [
        pa.Array.from_buffers(_DOUBLE, size, [pa.py_buffer(bitmaps[k]), pa.py_buffer(table[k])])
        for k in range(n_fields)
    ]


def from_numpy(values: np.ndarray) -> pa.Array:
    """The Arrow array of the same type. int8 holds status codes. NaN, NaT and a negative code are null."""
    if values.dtype == np.float64:
        return from_table(values[None])[0]
    if values.dtype == np.int8:
        return from_status(values, _bitmap(values >= 0))
    if values.dtype == bool:
        return pa.Array.from_buffers(pa.bool_(), len(values), [None, _bitmap(values)])
    kind = pa.from_numpy_dtype(values.dtype)
    if pa.types.is_date32(kind):
        buffers = [_bitmap(~np.isnat(values)), pa.py_buffer(values.astype(np.int32))]
        return pa.Array.from_buffers(kind, len(values), buffers)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(values)])


def from_columns(columns: Mapping[str, np.ndarray]) -> pa.Array:
    return pa.StructArray.from_arrays([from_numpy(c) for c in columns.values()], names=list(columns))


def from_lists(lists: list[Any]) -> pa.Array:
    """A list array from arrays, or from dicts of equally long arrays. None becomes null."""
    present = [entry for entry in lists if entry is not None]
    if not present:
        return pa.nulls(len(lists))
    if isinstance(present[0], np.ndarray):
        values = from_numpy(np.concatenate(present))
        lengths = [0 if entry is None else len(entry) for entry in lists]
    else:
        values = from_columns({name: np.concatenate([e[name] for e in present]) for name in present[0]})
        lengths = [0 if entry is None else len(next(iter(entry.values()))) for entry in lists]
    validity = _bitmap(np.array([entry is not None for entry in lists]))
    offsets = pa.py_buffer(np.array([0, *accumulate(lengths)], np.int32))
    return pa.Array.from_buffers(pa.list_(values.type), len(lists), [validity, offsets], children=[values])
