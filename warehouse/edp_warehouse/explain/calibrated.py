"""The calibrated probability of a firm-day, and what each input adds to it."""

from itertools import groupby

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import Record, records
from edp_warehouse.explain.causes import cause
from edp_warehouse.terminal.number_text import decimal, percent
from edp_warehouse.terminal.text_table import text_table

_BASES = {
    "reference": "the reference model",
    "hazard": "the reference model, updated by your defaults",
    "accounts": "its accounts alone, by a rougher model that was fitted to listed firms",
    "in_default": "the firm's default",
    "no_debt": "the floor, as the firm has no debt",
}
_NO_ACCOUNTS = "the statement needs total liabilities and positive total assets, in the firm's currency"


def calibrated_probability(marts: DuckDBPyConnection, day: Record) -> str:
    [row] = records(marts, "from marts.firm_pd where firm_id = ? and date = ?", [day["firm_id"], day["date"]])
    if row["pd_1y"] is None:
        why = _NO_ACCOUNTS if day.get("by_accounts") else cause("merton", row["status"], day)
        return f"Calibrated probability: none ({row['status']}): {why}."
    trained = f" through {row['trained_through']}" if row["trained_through"] else ""
    basis = (
        _BASES[row["basis"]] if row["pd_grade"] else "as an earlier release made it (`edp build` renews it)"
    )
    heading = (
        f"Calibrated probability within a year: {percent(row['pd_1y'])}, "
        f"grade {row['pd_grade'] or 'none'}, implied rating {row['implied_rating']}\n"
        f"Basis {row['basis']}: {basis}{trained}."
    )
    if row["log_hazard"] is None:
        return heading
    query = "from marts.pd_coefficients where refit_date = ? and input <> 'intercept' order by input"
    terms = records(marts, query, [row["refit_date"]])
    terms.sort(key=lambda term: (-abs(row[f"contribution_{term['part_of']}"]), term["part_of"]))
    table = []
    for part, group in groupby(terms, key=lambda term: term["part_of"]):
        for term in group:
            figures = (
                decimal(row[term["input"]]) or "unknown",
                decimal(term["centre"]),
                decimal(term["coefficient"]),
            )
            table.append([term["input"], *figures, ""])
        table[-1][-1] = decimal(row[f"contribution_{part}"])
    table.append(["intercept", "", "", "", decimal(row["contribution_intercept"])])
    table.append(["log hazard", "", "", "", decimal(row["log_hazard"])])
    header = ["input", "value", "average", "coefficient", "contribution"]
    notes = (
        "A contribution includes that of a line above it that shows none. A value beyond the limits in "
        "marts.pd_coefficients\ncounts as the limit, and an unknown one is estimated from distance, debt "
        "and volatility."
    )
    return "\n".join([heading, text_table(header, table, range(1, len(header))), notes])
