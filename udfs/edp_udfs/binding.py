"""Binds the catalog to DuckDB as vectorised (Arrow) functions."""

import inspect
import math
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, get_args

import duckdb
import numpy as np
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType

from edp_udfs import arrow
from edp_udfs.catalog import FUNCTIONS, GroupFunction, RowFunction, struct_type
from edp_udfs.status import MISSING_INPUT
from edp_udfs.threads import map_indices

_register_lock = threading.Lock()


def _row_udf(function: RowFunction) -> Callable[..., pa.Array]:
    is_list = [parameter.endswith("[]") for parameter in function.parameters]
    n_numbers = max(len(function.fields) - 1, 1)

    def udf(*columns: pa.ChunkedArray) -> pa.Array:
        inputs = [arrow.single_chunk(column) for column in columns]
        arguments: list[np.ndarray] = []
        for array, has_lists in zip(inputs, is_list, strict=True):
            if has_lists:
                arguments += arrow.list_offsets(array), arrow.to_floats(array.values)
            else:
                arguments.append(arrow.to_floats(array))
        out, status = np.empty((n_numbers, len(inputs[0]))), np.empty(len(inputs[0]), np.int8)
        function.rows(*arguments, out, status)
        if not function.fields:
            return arrow.from_table(out)[0]
        for array in inputs:
            if array.null_count:
                status[~arrow.is_valid(array)] = MISSING_INPUT
        children = [*arrow.from_table(out), arrow.from_status(status)]
        return pa.StructArray.from_arrays(children, names=function.fields)

    return udf


def _group_arguments(array: pa.Array) -> list[Any]:
    """One Python value for each SQL row; None for null."""
    if not (pa.types.is_nested(array.type) or pa.types.is_date32(array.type)):
        return array.to_pylist()
    values, is_valid = arrow.to_numpy(array), arrow.is_valid(array)
    if isinstance(values, arrow.Lists) and array.values.type == pa.float64() and array.values.null_count:
        # A series with a hole is as missing as no series.
        nulls_before = np.append(0, np.cumsum(~arrow.is_valid(array.values)))
        is_valid = is_valid & (np.diff(nulls_before[values.offsets]) == 0)
    return [values[i] if is_valid[i] else None for i in range(len(array))]


def _struct_result(results: list[Any], result_type: Any) -> pa.Array:
    children = {}
    for name, kind in result_type.children:
        values = [None if result is None else result[name] for result in results]
        if kind.id == "list":
            children[name] = arrow.from_lists(values)
        elif kind.id == "varchar":
            codes = [MISSING_INPUT if value is None else value for value in values]
            children[name] = arrow.from_status(np.array(codes, np.int8))
        else:
            numbers = [math.nan if value is None else value for value in values]
            children[name] = arrow.from_numpy(np.array(numbers, np.float64))
    return pa.StructArray.from_arrays(list(children.values()), names=list(children))


def _group_udf(function: GroupFunction) -> Callable[..., pa.Array]:
    parameters = list(inspect.signature(function.fit).parameters.values())[: len(function.parameters)]
    required = [i for i, p in enumerate(parameters) if type(None) not in get_args(p.annotation)]
    result_type, turn = duckdb.sqltype(function.result), threading.Lock()

    def udf(*columns: pa.ChunkedArray) -> pa.Array:
        calls = list(zip(*(_group_arguments(arrow.single_chunk(c)) for c in columns), strict=True))

        def fit(row: int) -> Any:
            return None if any(calls[row][i] is None for i in required) else function.fit(*calls[row])

        results = map_indices(fit, len(calls), turn, function.long_seconds)
        return (
            arrow.from_lists(results)
            if function.result.endswith("[]")
            else _struct_result(results, result_type)
        )

    return udf


@cache  # a database outlives the connection that registered with it, so its functions must too
def _bind(function: RowFunction | GroupFunction) -> tuple[Callable[..., pa.Array], str]:
    """The callable that DuckDB invokes, and its SQL result type."""
    if isinstance(function, GroupFunction):
        udf, result = _group_udf(function), function.result
    else:
        udf, result = _row_udf(function), struct_type(function.fields) if function.fields else "double"
    # DuckDB counts the callable's parameters.
    names = [f"argument_{i}" for i in range(len(function.parameters))]
    signature = inspect.Signature([inspect.Parameter(n, inspect.Parameter.POSITIONAL_ONLY) for n in names])
    udf.__signature__ = signature  # type: ignore[attr-defined]
    return udf, result


def _add_missing(connection: duckdb.DuckDBPyConnection, internal: bool) -> None:
    # Functions belong to the database, not the connection, and adding one twice aborts an open transaction.
    known = connection.execute("select function_name from duckdb_functions() where database_name = 'system'")
    present = {name for (name,) in known.fetchall()}
    for function in FUNCTIONS:
        if function.name in present or (function.name.startswith("_") and not internal):
            continue
        udf, result = _bind(function)
        connection.create_function(
            function.name,
            udf,
            [duckdb.sqltype(parameter) for parameter in function.parameters],
            duckdb.sqltype(result),
            type=PythonUDFType.ARROW,
            null_handling=FunctionNullHandling.SPECIAL,
        )


def register(connection: duckdb.DuckDBPyConnection, internal: bool) -> None:
    with _register_lock:
        _add_missing(connection, internal)
