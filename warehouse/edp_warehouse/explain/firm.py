"""One firm's numbers on one day, from the results back to the input files."""

import datetime as dt
import json

from duckdb import DuckDBPyConnection

from edp_warehouse.database.firm_lookup import find_firm, firm_label
from edp_warehouse.database.records import Record, records
from edp_warehouse.database.routines import has_routines, routine
from edp_warehouse.errors import EdpError
from edp_warehouse.explain.calibrated import calibrated_probability
from edp_warehouse.explain.causes import flags
from edp_warehouse.explain.edp_change import last_months_change
from edp_warehouse.explain.final import final_figure
from edp_warehouse.explain.inputs import market_inputs, statement_in_force
from edp_warehouse.explain.loans import loans_of
from edp_warehouse.explain.option_models import option_models
from edp_warehouse.history.published import published_and_restated
from edp_warehouse.terminal.text_table import printable

_MOST_ISSUES = 10


def explain_firm(marts: DuckDBPyConnection, firm_id: str, date: dt.date | None) -> str:
    firm = find_firm(marts, firm_id)
    [latest] = records(marts, "from marts.firm_latest where firm_id = ?", [firm["firm_id"]])
    is_latest = date is None or date >= (latest["date"] or latest["as_of_date"])
    final, loans = (final_figure(marts, latest), loans_of(marts, firm["firm_id"])) if is_latest else ("", "")
    if firm["first_date"] is None:
        sections = _of_unlisted(marts, firm, date, final, loans)
    else:
        sections = _of_listed(marts, firm, date, final, loans)
    return "\n\n".join(filter(None, sections))


def _of_listed(
    marts: DuckDBPyConnection, firm: Record, date: dt.date | None, final: str, loans: str
) -> list[str]:
    query = "from marts.firm_panel where firm_id = ? and date <= ? order by date desc limit 1"
    if not (days := records(marts, query, [firm["firm_id"], date or firm["last_date"]])):
        raise EdpError(f"{firm_label(firm)} has no price by {date}; its first is of {firm['first_date']}.")
    [day] = days
    settings = json.loads(records(marts, "select settings from marts.build_info")[0]["settings"])
    heading = f"{firm_label(firm)} on {day['date']}"
    if date and date != day["date"]:
        heading += f", its last price date by {date}"
    return [
        printable(heading),
        final,
        calibrated_probability(marts, day),
        loans,
        published_and_restated(marts, day["firm_id"], day["date"]),
        option_models(marts, day, settings),
        last_months_change(marts, day),
        market_inputs(marts, day, settings),
        statement_in_force(marts, day),
        _warnings(marts, day, flags(day)),
    ]


def _of_unlisted(
    marts: DuckDBPyConnection, firm: Record, date: dt.date | None, final: str, loans: str
) -> list[str]:
    days = []
    if has_routines(marts):
        query = f"from {routine(marts, 'pd_days')} where firm_id = ? and date <= ? order by date desc limit 1"
        days = records(marts, query, [firm["firm_id"], date or dt.date.max])
    if not (days or final):
        by_then = f" by {date}" if date else ""
        raise EdpError(f"{firm_label(firm)} has no prices and no statement{by_then}, so it has no results.")
    sections = [printable(f"{firm_label(firm)}, which has no share price"), final]
    for day in days:
        sections += [
            calibrated_probability(marts, day),
            published_and_restated(marts, day["firm_id"], day["date"]),
            statement_in_force(marts, day | {"statement_available_on": day["date"]}),
        ]
    return [*sections, loans, _warnings(marts, {"firm_id": firm["firm_id"], "date": date or dt.date.max}, [])]


def _warnings(marts: DuckDBPyConnection, day: Record, facts: list[str]) -> str:
    query = """
        from marts.data_issues where firm_id = ? and coalesce(date, date '-infinity') <= ?
        order by date desc, kind
    """
    issues = records(marts, query, [day["firm_id"], day["date"]])
    lines = facts + [
        f"{issue['date']} {issue['kind']} ({issue['file']}, line {issue['line']}): {issue['message']}"
        for issue in issues[:_MOST_ISSUES]
    ]
    if len(issues) > _MOST_ISSUES:
        lines.append(f"{len(issues) - _MOST_ISSUES} earlier findings are in marts.data_issues.")
    return "\n".join(["Flags", *(f"- {printable(line)}" for line in lines)]) if lines else "No flags."
