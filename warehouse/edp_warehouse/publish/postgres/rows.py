"""DuckDB's types in PostgreSQL, and the bulk copy of a mart's rows."""

import glob
from pathlib import Path

import psycopg
import pyarrow
import pyarrow.csv
from duckdb.sqltypes import DuckDBPyType

from edp_warehouse.database.columns import arrow_batches
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.publish.marts import Build, Column, Mart

_BATCH_ROWS = 65_536
# Spelled as PostgreSQL's format_type() does, so that they compare with an existing table's.
_TYPES = {
    "boolean": "boolean",
    **dict.fromkeys(("tinyint", "utinyint", "smallint"), "smallint"),
    **dict.fromkeys(("usmallint", "integer"), "integer"),
    **dict.fromkeys(("uinteger", "bigint"), "bigint"),
    **dict.fromkeys(("ubigint", "hugeint", "uhugeint", "bignum"), "numeric"),
    "float": "real",
    "double": "double precision",
    "date": "date",
    "time": "time without time zone",
    "time with time zone": "time with time zone",
    **dict.fromkeys(
        ("timestamp", "timestamp_s", "timestamp_ms", "timestamp_ns"), "timestamp without time zone"
    ),
    "timestamp with time zone": "timestamp with time zone",
    "interval": "interval",
    "uuid": "uuid",
    "blob": "bytea",
    **dict.fromkeys(("list", "array", "struct", "map", "union", "variant"), "jsonb"),
}
# Arrow prints these exactly, and faster than a cast in DuckDB.
_PRINTED_BY_ARROW = ("boolean", "integer", "bigint", "double")
# JSON has no such numbers, so they become texts, as in PostgreSQL's own to_jsonb.
_NOT_FINITE = r'(?i)((?:"(?:[^"\\]|\\.)*"|[^"])*?)(-?(?:infinity|inf|nan))'


def postgres_type(duckdb_type: DuckDBPyType) -> str:
    if str(duckdb_type) == "JSON":
        return "jsonb"  # json has no equality, so BI tools could not group or `distinct` such a table
    if duckdb_type.id == "decimal":
        return str(duckdb_type).replace("DECIMAL", "numeric")
    return _TYPES.get(duckdb_type.id, "text")


def copy_rows(build: Build, mart: Mart, server: psycopg.Connection) -> None:
    values = ", ".join(map(_value_sql, mart.columns))
    names = ", ".join(identifier(column.name) for column in mart.columns)
    rows = build.connection.sql(f"select {values} from {mart.source}")
    # Arrow quotes every text and leaves a null bare, which is how PostgreSQL tells '' from null.
    options = pyarrow.csv.WriteOptions(include_header=False)
    statement = f"copy {identifier(mart.schema, mart.name)} ({names}) from stdin (format csv)"
    with server.cursor() as cursor, cursor.copy(statement) as copy:
        for batch in arrow_batches(rows, _BATCH_ROWS):
            text = pyarrow.BufferOutputStream()
            pyarrow.csv.write_csv(batch, text, options)
            copy.write(text.getvalue().to_pybytes())


def download_rows(server: psycopg.Connection, table: tuple[str, str], columns: list[str], path: Path) -> str:
    """Save a table's rows as text, and return what DuckDB reads them by."""
    server.execute("set local datestyle = 'ISO'; set local extra_float_digits = 3")
    statement = (
        f"copy {identifier(*table)} ({', '.join(map(identifier, columns))}) to stdout (format csv, header)"
    )
    with server.cursor() as cursor, cursor.copy(statement) as copy, path.open("wb") as file:
        file.writelines(copy)
    types = ", ".join(f"{literal(name)}: 'varchar'" for name in columns)
    return f"""read_csv(
        {literal(glob.escape(str(path)))}, columns = {{{types}}}, header = true, auto_detect = false,
        allow_quoted_nulls = false
    )"""


def _value_sql(column: Column) -> str:
    name = identifier(column.name)
    if column.type.id in _PRINTED_BY_ARROW:
        return name
    if column.type.id == "blob":
        return rf"'\x' || hex({name})"
    if postgres_type(column.type) == "jsonb":
        # With one more at the end, every match starts where the last ended, and so outside a text.
        return rf"""regexp_replace(to_json({name})::varchar || 'NaN', {literal(_NOT_FINITE)}, '\1"\2"', 'g')[:-6]"""
    return f"cast({name} as varchar)"
