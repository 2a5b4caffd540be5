"""A loan tape valued by the loan models beside the demo's market, whose last price is of 2024-12-30."""

import re

import pyarrow as pa

from tests.support.models import compiled_sql, open_layers
from tests.support.product import rows

LOSSES = [
    *("stg_exposures", "stg_overrides", "stg_fx_rates", "int_firms", "firms", "int_book_dates", "int_overrides"),
    *("int_owing_firms", "int_latest_figures", "firm_latest", "int_tape_rows", "int_exposures", "int_borrowers"),
    *("int_origination_pds", "int_shocked_pds", "int_borrower_pds", "int_loans", "scenario_losses"),
    "expected_loss",
]  # fmt: skip
TOTALS = ["scenario_pd", "int_positions", "int_simulated_losses", "portfolio_risk", "int_loan_issues"]
# With one span, the hazard that gives pd_1y goes on for ever, and losses can be worked by hand.
FLAT_CURVE = {
    "reference.spans": """[
        struct_update(struct_extract(getvariable('settings'), 'reference.spans')[1], to_month := 60, slope := 1)
    ]"""
}
_USUAL_TERMS = {
    "date": "2024-12-31",
    "amount": 1000,
    "lgd_pct": 50,
    "maturity_date": "2026-12-31",
    "origination_date": "2023-01-10",
    "interest_rate_pct": 0,
    "currency": "JPY",
}


def loan(exposure_id, firm_id=None, **terms):
    """A row of a tape. The borrower has the loan's name unless another is given."""
    return {"exposure_id": exposure_id, "firm_id": firm_id or exposure_id} | _USUAL_TERMS | terms


def override(firm_id, pd_pct, date="2024-12-01", **others):
    """It gives a borrower that is in no other input a probability that no fit can change."""
    return {"firm_id": firm_id, "date": date, "pd_pct": pd_pct, "reason": "judged"} | others


def valued(demo, *settings, raw, models=LOSSES, edits=None, bound=None):
    """A connection on which `models` have run again, as tables of their names. All else is read from the demo.

    `raw` holds the rows of some raw tables. `edits` holds a statement to run on a relation once it is made, or on a
    copy of the demo's. `bound` holds SQL for settings that no user can state.
    """
    connection, edits = open_layers(demo, "portfolio.simulations=2000", *settings), edits or {}
    for key, sql in (bound or {}).items():
        connection.execute(
            f"""set variable settings = struct_update(getvariable('settings'), "{key}" := {sql})"""
        )
    stored = "select table_name, concat_ws('.', table_catalog, table_schema, table_name) from information_schema.tables"
    places = dict(connection.sql(f"{stored} where table_schema not in ('raw', 'history')").fetchall())
    made = set()

    def make(name, query):
        def local(match):
            own = f"{match[1]}_{match[2]}" if match[1] in ("raw", "history") else match[2]
            return f"memory.main.{own}" if own in made else match[0]

        query = re.sub(r'"(?:store|warehouse)"\."(\w+)"\."(\w+)"', local, query)
        connection.execute(f"create table {name} as {query}\n; {edits.get(name, '')}")
        made.add(name)

    for table, records in raw.items():
        schema, _, name = table.rpartition(".")
        schema = schema or "raw"
        make(f"{schema}_{name}", f"from store.{schema}.{name} limit 0")
        connection.register("given", _as_table(records))
        if len(records):
            connection.execute(f"insert into {schema}_{name} by name from given")
    for name in edits.keys() - made - set(models):
        make(name, f"from {places[name]}")
    for name in models:
        # The watchlist and the cautions, which firm_latest adds, are nothing to a loan.
        is_latest = name == "firm_latest"
        make(name, "from int_latest_figures" if is_latest else compiled_sql(demo, name))
    return connection


def by_id(connection, table="expected_loss"):
    return {row["exposure_id"]: row for row in rows(connection, f"from {table}")}


def _as_table(records):
    if isinstance(records, pa.Table):
        return records
    numbered = [{"file_id": 1, "line": line} | record for line, record in enumerate(records, 2)]
    names = {name for record in numbered for name in record} or {"line"}
    return pa.table({name: [record.get(name) for record in numbered] for name in names})
