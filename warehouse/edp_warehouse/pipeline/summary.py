"""The closing summary of a build, read from the published marts."""

from functools import partial

from duckdb import DuckDBPyConnection

from edp_warehouse.database.connection import open_warehouse
from edp_warehouse.database.file_state import offline_connection
from edp_warehouse.database.sql_text import literal
from edp_warehouse.history.changes import changes_summary
from edp_warehouse.pipeline.loan_summary import loan_summary
from edp_warehouse.terminal.number_text import percent
from edp_warehouse.terminal.text_table import printable, text_table
from edp_warehouse.workspace import Workspace

_RISKIEST = """
    select firm_id, name, date, final_pd_1y, final_grade, implied_rating, agency_rating, edp_1y,
        case when pd_source = 'override' then 'override' when is_carried then 'carried' else basis end, pd_1y, cautions
    from marts.firm_latest
    where final_pd_1y is not null and not is_in_default and (is_current or date is null or watchlist_rank is not null)
    order by final_pd_1y desc, edp_1y desc, firm_id
    limit 10
"""
_RESTS_ON = {"override": "override", "carried": "carried", "accounts": "accounts", "agency_rating": "rating"}
_UNRATED = """
    select status, count(*), array_to_string(min(firm_id, 5), ', ')
    from marts.firm_latest
    where final_pd_1y is null and (is_current or date is null)
    group by status order by count(*) desc, status
"""
_ISSUES = """
    select severity, kind, count(*), count(distinct firm_id)
    from marts.data_issues
    group by severity, kind
    order by list_position(['error', 'warning', 'info'], severity), count(*) desc, kind
"""


def build_summary(workspace: Workspace) -> str:
    """Its alerts include those of any earlier build that had no summary."""
    with open_warehouse(workspace.root) as marts:
        sections = [
            part(marts)
            for part in (
                _coverage,
                partial(changes_summary, last_told=workspace.read_note("summarised")),
                _riskiest,
                _without_result,
                loan_summary,
                _statuses,
                _issues,
                _notes,
            )
        ]
        workspace.write_note("summarised", _built_at(marts))
    return "\n\n".join([*filter(None, sections), f"Warehouse: {workspace.warehouse}"])


def is_summarised(workspace: Workspace) -> bool:
    with offline_connection() as connection:
        connection.execute(f"attach {literal(workspace.built_marts)} as built (read_only); use built")
        return workspace.read_note("summarised") == _built_at(connection)


def _built_at(marts: DuckDBPyConnection) -> str:
    return str(marts.sql("select built_at from marts.build_info").fetchall()[0][0])


def _coverage(marts: DuckDBPyConnection) -> str:
    firms, days, first, last, solved, unlisted = marts.sql("""
        select count(distinct firm_id), count(*), min(date), max(date), (select n_days_solved from marts.build_info),
            (select count(*) from marts.firms where first_date is null)
        from marts.firm_panel
    """).fetchall()[0]
    listed = (
        f"{firms:,} firm{'s' * (firms != 1)}, {days:,} firm-days, {first} to {last}. "
        f"Solved {solved:,} new or changed firm-days. "
    )
    others = f"{unlisted:,} {'firm has' if unlisted == 1 else 'firms have'} no share price."
    return (listed * bool(firms) + others * bool(unlisted)).strip()


def _statuses(marts: DuckDBPyConnection) -> str:
    rows = marts.sql("select model, status, count(*) from marts.firm_edp group by all").fetchall()
    counts = {(model, status): count for model, status, count in rows}
    statuses = sorted({status for _, status in counts}, key=lambda status: (status != "ok", status))
    table = [
        [model, *(f"{counts.get((model, status), 0):,}" for status in statuses)]
        for model in sorted({model for model, _ in counts})
    ]
    header = ["model", *statuses]
    return "Rows by status\n" + text_table(header, table, range(1, len(header))) if table else ""


def _riskiest(marts: DuckDBPyConnection) -> str:
    rows = marts.sql(_RISKIEST).fetchall()
    if not rows:
        return "No current firm has a result: see the statuses and the data issues."
    table = [
        [
            firm,
            (name or "")[:32],
            str(date or ""),
            percent(pd),
            str(grade),
            implied or "",
            agency or "",
            percent(edp),
            _RESTS_ON.get(source, "")
            + f" (model {percent(model)})" * (source == "override" and model is not None),
            "*" * bool(why),
        ]
        for firm, name, date, pd, grade, implied, agency, edp, source, model, why in rows
    ]
    header = ["firm", "name", "date", "pd_1y", "grade", "implied", "agency", "raw edp", "", ""]
    lines = [
        "Riskiest firms not in default (every firm is in marts.firm_latest)",
        text_table(header, table, (3, 4, 7)),
    ]
    if any(row[-1] for row in rows):
        lines.append("* It has cautions: see that column, or `edp explain FIRM`.")
    return "\n".join(lines)


def _without_result(marts: DuckDBPyConnection) -> str:
    return "\n".join(
        printable(
            f"No result ({status}) for {firms:,} firm{'s' * (firms != 1)}: {first}{', ...' * (firms > 5)}"
        )
        for status, firms, first in marts.sql(_UNRATED).fetchall()
    )


def _issues(marts: DuckDBPyConnection) -> str:
    table = [
        [severity, kind, f"{findings:,}", f"{firms:,}"]
        for severity, kind, findings, firms in marts.sql(_ISSUES).fetchall()
    ]
    heading = "Data issues (each with its file and line in marts.data_issues)\n"
    return heading + text_table(["severity", "kind", "findings", "firms"], table, (2, 3)) if table else ""


def _notes(marts: DuckDBPyConnection) -> str:
    """Findings about the build as a whole. An empty study is no news, nor is what a book without prices lacks."""
    query = """
        select message from marts.data_issues
        where firm_id is null and file is null and kind <> 'empty_study'
            and (severity <> 'info' or exists (from marts.firm_panel))
        order by kind, message
    """
    return "\n".join(f"Note: {message}" for (message,) in marts.sql(query).fetchall())
