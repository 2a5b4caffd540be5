import duckdb
import pyarrow as pa
import pytest

import edp_udfs


@pytest.fixture(scope="session")
def connection():
    with duckdb.connect() as connection:
        edp_udfs.register(connection, internal=True)
        yield connection


@pytest.fixture(scope="session")
def call(connection):
    """call("f", 1, 2) is the value of `select f(1, 2)`."""

    def call(name, *arguments):
        marks = ", ".join("?" * len(arguments))
        return connection.execute(f"select {name}({marks})", arguments).fetchall()[0][0]

    return call


@pytest.fixture(scope="session")
def over_rows(connection):
    """The value of an aggregate SQL expression over the columns, which it sees as the struct `entry`."""

    def over_rows(expression, **columns):
        connection.register("entry", pa.table(columns))
        return connection.execute(f"select {expression} from entry").fetchall()[0][0]

    return over_rows


@pytest.fixture(scope="session")
def daily_entry():
    """The struct `entry` as SQL, with the timing of a clean daily series."""
    timing = "trading_days := 1, is_counted := true, event := 0, event_date := null, event_factor := null"
    return f"struct_insert(entry, {timing})"
