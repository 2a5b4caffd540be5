"""Opening DuckDB within the threads and memory that the running command may use."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import duckdb

_limits: ContextVar[tuple[int | None, str | None]] = ContextVar("limits", default=(None, None))


@contextmanager
def limited_to(threads: int | None, memory_limit: str | None) -> Iterator[None]:
    """Limit, for as long as they live, the connections that are opened in the block. None is DuckDB's default."""
    token = _limits.set((threads, memory_limit))
    try:
        yield
    finally:
        _limits.reset(token)


def thread_limit() -> int | None:
    return _limits.get()[0]


def connect(database: str = ":memory:") -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(database)
    for name, limit in zip(("threads", "memory_limit"), _limits.get(), strict=True):
        if limit:
            connection.execute(f"set {name} = ?", [limit])
    return connection
