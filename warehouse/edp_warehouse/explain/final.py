"""The figure to act on, where it is not simply the model's for the firm's last day, and its cautions."""

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import Record, records
from edp_warehouse.terminal.number_text import percent
from edp_warehouse.terminal.text_table import printable

_OVERRIDE = "from marts.overrides where firm_id = ? and status = 'in_force'"


def final_figure(marts: DuckDBPyConnection, latest: Record) -> str:
    lines = []
    if latest["is_in_default"]:
        lines.append("The final probability is 100%, as the firm is in default.")
    for override in records(marts, _OVERRIDE, [latest["firm_id"]]):
        use = (
            "The default has superseded"
            if latest["is_in_default"]
            else "The final probability, which losses use, is"
        )
        approval = f", approved by {override['approved_by']}," if override["approved_by"] else ""
        lines.append(
            f"{use} an analyst's {percent(override['pd_1y'])}, set on {override['date']}{approval} and expiring "
            f"{override['expires_on'] or 'never'}: {override['reason'] or 'no reason is given'}."
        )
    figures = f"{percent(latest['pd_1y'])}, grade {latest['pd_grade']}"
    if latest["implied_rating"]:  # a lender's own grade implies none
        figures += f", implied rating {latest['implied_rating']}"
    if latest["basis"] == "agency_rating":
        lines.append(
            f"It has the default rate of its {latest['agency_rating']} from {latest['agency']}: {figures}."
        )
    elif latest["is_carried"]:
        lines.append(f"Today's inputs give no result, so an earlier or rougher one stands in: {figures}.")
    if latest["cautions"]:
        lines.append(f"Cautions: {latest['cautions']}.")
    return "\n".join(map(printable, lines))
