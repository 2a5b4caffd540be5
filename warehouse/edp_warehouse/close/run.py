"""A close from end to end: value, check, keep and publish. The caller holds the workspace lock."""

import datetime as dt
import json
from typing import Any

from duckdb import DuckDBPyConnection

from edp_ingest.store.opening import open_store, transaction
from edp_warehouse.close.valuation import built_on
from edp_warehouse.database.file_state import offline_connection
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.errors import EdpError
from edp_warehouse.history.store import complete_history, open_history
from edp_warehouse.pipeline.build import build_warehouse
from edp_warehouse.pipeline.plan import plan_build
from edp_warehouse.publish.duckdb_file import is_published, publish_warehouse
from edp_warehouse.settings.loading import over_earlier
from edp_warehouse.settings.schema import Engine, Settings, leaves
from edp_warehouse.terminal import console
from edp_warehouse.terminal.text_table import printable
from edp_warehouse.workspace import Workspace

_MARTS = (
    "close_versions",
    "closed_loss_versions",
    "provision_change_versions",
    "closed_losses",
    "provision_changes",
)
_LONG_WEEKEND_DAYS = 5
_NEW_CLOSE = """
    select *, (
        select first(other.currency order by abs(other.close_date - $day), other.closed_at desc)
        from closed.marts.close_versions as other where other.close_date <> $day
    ) as other_currency, (select max(date) from closed.marts.expected_loss) as tape_date
    from closed.marts.close_versions where close_date = $day order by closed_at desc limit 1
"""
# They are in no published table, since today's build has other findings.
_FINDINGS = """
    select min(message), count(*) from store.intermediate.int_loan_issues
    where severity <> 'info' group by severity, code order by severity, code
"""


def close_book(workspace: Workspace, settings: Settings, day: dt.date, *, replace: bool) -> None:
    last_build = _last_builds_settings(workspace, day)
    if last_build:
        settings = _with_last_builds(settings, last_build)
    _publish_what_is_loaded(workspace, settings, last_build)
    with open_history(workspace) as store:
        is_closed = store.execute("from store.history.close_versions where close_date = ?", [day]).fetchall()
    if is_closed and not replace:
        raise EdpError(
            f"{day} is already closed. To close it again, add --replace: the earlier version stays on record."
        )
    console.progress(f"Valuing the book from what was known on {day}")
    with built_on(workspace, settings, day) as scratch, offline_connection() as connection:
        connection.execute(f"attach {literal(scratch.store)} as store (read_only)")
        connection.execute(f"attach {literal(scratch.built_marts)} as closed (read_only)")
        _check(connection, settings, day)
        # Once they are in the built marts, the history takes them in even if publishing is cut short.
        connection.execute(f"attach {literal(workspace.built_marts)} as built")
        with transaction(connection):
            for mart in _MARTS:
                built, closed = (identifier(database, "marts", mart) for database in ("built", "closed"))
                connection.execute(f"delete from {built}; insert into {built} by name from {closed}")
    console.progress("Publishing")
    publish_warehouse(workspace)


def _last_builds_settings(workspace: Workspace, day: dt.date) -> dict[str, Any]:
    if not workspace.store.exists():
        raise EdpError(f"Nothing is loaded in {workspace.root}. Load the inputs with `edp build PATH`.")
    with open_store(workspace.store) as store:
        complete_history(store, workspace)
        if not store.execute("from raw.exposures where date <= ? limit 1", [day]).fetchall():
            raise EdpError(f"No exposure is dated {day} or earlier, so there is no book to close.")
        last = store.sql(
            "select settings from history.build_history order by build_id desc limit 1"
        ).fetchall()
    return dict(json.loads(last[0][0])) if last else {}


def _with_last_builds(given: Settings, last_build: dict[str, Any]) -> Settings:
    """What was built with --set must not be closed without it."""
    settings = over_earlier(given, last_build)
    pairs = zip(leaves(settings), leaves(given), strict=True)
    if carried := [f"{key} = {value}" for (key, _, value), (_, _, other) in pairs if value != other]:
        console.progress(printable(f"As in the last build: {'; '.join(carried)}"))
    return settings


def _publish_what_is_loaded(workspace: Workspace, settings: Settings, last_build: dict[str, Any]) -> None:
    """A close is added to a whole build. One that is up to date stays, with its alerts."""
    engine = Engine(skip_studies=True, batch_rows=settings.engine.batch_rows)
    if not (last_build and plan_build(workspace, Settings(**last_build, engine=engine)).is_up_to_date):
        build_warehouse(workspace, settings, lambda: None)
    elif not is_published(workspace):
        publish_warehouse(workspace)


def _check(connection: DuckDBPyConnection, settings: Settings, day: dt.date) -> None:
    """Refuse a close that could only mislead, and warn of what is doubtful in any other."""
    for message, count in connection.execute(_FINDINGS).fetchall():
        console.warn(printable(message) + f" ({count - 1:,} more like it.)" * (count > 1))
    [close] = connection.sql(_NEW_CLOSE, params={"day": day}).to_arrow_table().to_pylist()
    if close["n_left_out"] and not close["n_exposures"]:
        raise EdpError(f"Nothing was closed: no exposure has a result on {day}.")
    days_short = (day - close["book_date"]).days
    if days_short > settings.checks.price_age_days:
        raise EdpError(
            f"Nothing was closed: the last price or tape by {day} is of {close['book_date']}. "
            "Load newer ones, or correct the date."
        )
    currencies = {close["currency"], close["other_currency"]} - {None}
    if len(currencies) > 1 and not settings.loans.currency:
        raise EdpError(
            printable(
                f"Nothing was closed: on {day} most exposures are in {close['currency']}, and the other closes "
                f"are in {close['other_currency']}. Say which you mean with the setting loans.currency."
            )
        )
    if days_short > _LONG_WEEKEND_DAYS:
        console.warn(
            f"The last price or tape by {day} is of {close['book_date']}, so the book is valued then."
        )
    elif (day - close["tape_date"]).days > _LONG_WEEKEND_DAYS:
        console.warn(f"The balances and arrears are those of {close['tape_date']}, the last tape by {day}.")
