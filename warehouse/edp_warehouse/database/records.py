"""Query results as dictionaries."""

from collections.abc import Mapping, Sequence
from typing import Any

from duckdb import DuckDBPyConnection

Record = dict[str, Any]


def records(
    connection: DuckDBPyConnection, query: str, parameters: Sequence[object] | Mapping[str, object] = ()
) -> list[Record]:
    result = connection.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]
