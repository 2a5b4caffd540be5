"""Comparing the tables of two builds."""

import re

import duckdb

from edp_warehouse.database.sql_text import literal
from tests.support.product import value

HISTORY_MARTS = ("build_history", "pd_history", "alerts")
KEPT_CLOSES = ("close_versions", "closed_loss_versions", "provision_change_versions")


def _floor(column):
    """The size below which a tolerance is absolute. A probability has none; a sum or a logarithm may cancel to 0."""
    return 0 if re.search(r'^"(?!log_)(\w+_)?(pd|edp|probability)(_1y|_adjusted)?"$', column) else 1


def attach_pair(left, right):
    """A connection with two database files attached as `a` and `b`."""
    connection = duckdb.connect()
    for name, path in (("a", left), ("b", right)):
        connection.execute(f"attach {literal(path)} as {name} (read_only)")
    return connection


def assert_same_rows(connection, table, where="true", tolerance=0.0, ignoring=(), may_be_empty=False):
    """The two builds have the same rows in a mart; numbers may differ by `tolerance` of their size."""
    columns = connection.sql(f"select column_name, column_type from (describe a.marts.{table})").fetchall()
    exact = [f'"{name}"' for name, kind in columns if kind != "DOUBLE" and name not in ignoring]
    numbers = [f'"{name}"' for name, kind in columns if kind == "DOUBLE" and name not in ignoring]
    # Rows that are alike but for their numbers, such as the points of a grid, are paired in order.
    order = ", ".join(exact + numbers)
    left, right = (f"(from {side}.marts.{table} where {where} order by {order})" for side in "ab")
    n_left, n_right = (value(connection, f"select count(*) from {side}") for side in (left, right))
    assert n_left == n_right, table
    assert n_left or may_be_empty, f"{table} has no row where {where}"
    same = [f"l.{name} is not distinct from r.{name}" for name in exact] + [
        f"(l.{name} is not distinct from r.{name}"
        f" or isfinite(l.{name}) and abs(l.{name} - r.{name}) <= {tolerance} * greatest(abs(l.{name}), {_floor(name)}))"
        for name in numbers
    ]
    query = (
        f"select l, r from {left} as l positional join {right} as r where ({' and '.join(same)}) is not true"
    )
    assert connection.sql(f"{query} limit 2").fetchall() == [], table


def assert_same_marts(left_workspace, right_workspace, tolerance=1e-9):
    """Every mart agrees but for what records the history of the loads and builds."""
    with attach_pair(left_workspace / "warehouse.duckdb", right_workspace / "warehouse.duckdb") as pair:
        names = "select table_name from duckdb_tables() where database_name = 'b' and schema_name = 'marts'"
        tables = {name for (name,) in pair.sql(names).fetchall()}
        assert {"firm_panel", "firm_edp"} <= tables
        assert_same_rows(pair, "firm_panel")
        assert_same_rows(pair, "firm_edp", tolerance=1e-9)
        for table in sorted(tables - {"firm_panel", "firm_edp", "build_info", *HISTORY_MARTS}):
            assert_same_rows(
                pair, table, tolerance=tolerance, ignoring=("loaded_at",), may_be_empty=table != "firm_pd"
            )
