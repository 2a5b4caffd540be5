"""Show a warehouse that an earlier release built in today's shape, so that it can be read before its next build."""

import yaml
from duckdb import DuckDBPyConnection

from edp_warehouse.database.sql_text import identifier
from edp_warehouse.project import PACKAGED_PROJECT

# A new column is the old one named here, or else null. A new mart is empty.
_STAND_INS = {"final_pd_1y": "pd_1y", "final_grade": "pd_grade", "model_pd_1y": "pd_1y"}
# What can be told from the tables of the first release.
_DERIVED = {
    "firms": "select *, if(is_in_default, default_date, null) as in_default_since from warehouse.marts.firms",
    "agency_ratings": "select *, date 'infinity' as expires_on from warehouse.marts.agency_ratings",
    "pd_coefficients": "select *, input as part_of from warehouse.marts.pd_coefficients",
    "build_history": "select 1 as build_id, * from warehouse.marts.build_info",
    "firm_latest": """
        select firms.*, firms.last_date as date, info.as_of_date, coalesce(pds.status, 'missing_input') as status,
            pds.pd_1y, pds.implied_rating, pds.edp_1y, pds.basis, pds.trained_through, pds.distance_to_default,
            listed.rank as watchlist_rank, listed.reasons as watchlist_reasons, listed.cautions,
            ratings.agency, ratings.rating as agency_rating, ratings.date as agency_rating_date,
            panel.market_cap, panel.total_liabilities, panel.equity_vol, panel.statement_period_end
        from warehouse.marts.firms
        cross join warehouse.marts.build_info as info
        left join warehouse.marts.firm_pd as pds on (firms.firm_id, firms.last_date) = (pds.firm_id, pds.date)
        left join warehouse.marts.firm_panel as panel on (firms.firm_id, firms.last_date) = (panel.firm_id, panel.date)
        left join warehouse.marts.watchlist as listed on firms.firm_id = listed.firm_id
        asof left join warehouse.marts.agency_ratings as ratings
            on firms.firm_id = ratings.firm_id and info.agency = ratings.agency and info.as_of_date >= ratings.date
    """,
}


def show_as_current(connection: DuckDBPyConnection) -> None:
    """Point `marts` at views of the attached warehouse if it lacks today's marts. The file is not changed."""
    listing = (
        "select table_name from duckdb_tables() where database_name = 'warehouse' and schema_name = 'marts'"
    )
    present = {name for (name,) in connection.sql(listing).fetchall()}
    is_first_release = "firm_latest" not in present
    if not present or not (is_first_release or _is_earlier(connection)):
        return
    connection.execute("create schema memory.marts")
    for path in PACKAGED_PROJECT.glob("models/*/marts/**/*.yml"):
        for mart in yaml.safe_load(path.read_text(encoding="utf-8")).get("models", []):
            name = mart["name"]
            rows = f"from warehouse.marts.{name}" if name in present else "select 1 limit 0"
            rows = _DERIVED.get(name, rows) if is_first_release else rows
            old = {column: identifier(column) for column in connection.sql(rows).columns}
            known = {new: old[column] for new, column in _STAND_INS.items() if column in old} | old
            columns = ", ".join(
                f"cast({known.get(column['name'], 'null')} as {column['data_type']})"
                f" as {identifier(column['name'])}"
                for column in mart["columns"]
            )
            connection.execute(f"create view memory.marts.{name} as select {columns} from ({rows})")
    connection.execute("use memory.marts")


def _is_earlier(connection: DuckDBPyConnection) -> bool:
    return "final_pd_1y" not in connection.sql("from warehouse.marts.firm_latest").columns
