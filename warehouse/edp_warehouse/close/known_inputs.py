"""The inputs as they were known on a day, as the raw tables of another store."""

import datetime as dt

from duckdb import DuckDBPyConnection

from edp_warehouse.database.sql_text import identifier
from edp_warehouse.settings.schema import Settings

_TABLES = """
    select table_name, bool_or(column_name = 'date') from duckdb_columns()
    where database_name = 'source' and schema_name = 'raw' group by table_name
"""
# As stg_statements dates them: month end to month end after the period, unless the row says when.
_STATEMENTS = """
    from source.raw.statements
    where case
        when available_on >= period_end then available_on
        when period_end = last_day(period_end) then last_day(period_end + to_months($lag_months))
        else period_end + to_months($lag_months)
    end <= $day
"""
# A close that a vendor has divided by a later split shows it only beside the later prices, which are cut off.
_PRICES_AS_TRADED = """
    select prices.* replace (
        close * coalesce(close_adjustment, 1) as close,
        shares_outstanding / coalesce(share_adjustment, 1) as shares_outstanding
    )
    from source.raw.prices
    left join (from source.intermediate.int_split_factors where $day >= valid_from and $day < valid_before) as later
        on prices.firm_id = later.firm_id and prices.split_adjusted_through is null
    where date <= $day
"""
_QUERIES = {
    "statements": _STATEMENTS,
    "defaults": "select * replace (if(cured_on <= $day, cured_on, null) as cured_on) "
    "from source.raw.defaults where date <= $day",
    # A later split changes nothing before it, but undoes what a download says that it was adjusted for.
    "splits": "from source.raw.splits",
    "findings": "from source.raw.findings where date <= $day or date is null",
}


def copy_known_inputs(connection: DuckDBPyConnection, settings: Settings, day: dt.date) -> None:
    """Replace the raw views of the attached, empty `store` by what the attached `source` knew on the day."""
    has_splits_read = (
        "from duckdb_tables() where (database_name, table_name) = ('source', 'int_split_factors')"
    )
    queries = _QUERIES | ({"prices": _PRICES_AS_TRADED} if connection.sql(has_splits_read).fetchall() else {})
    offered = {"day": day, "lag_months": settings.statements.lag_months}
    connection.execute("drop schema store.raw cascade; create schema store.raw")
    for table, is_dated in connection.execute(_TABLES).fetchall():
        rows = queries.get(
            table, f"from {identifier('source', 'raw', table)}" + " where date <= $day" * is_dated
        )
        connection.execute(
            f"create table {identifier('store', 'raw', table)} as {rows}",
            {name: value for name, value in offered.items() if f"${name}" in rows},
        )
