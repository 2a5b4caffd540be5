"""What a build does about faults in the inputs that only a person can settle."""

from edp_warehouse.database.file_state import FileState, attach_read_only, offline_connection
from edp_warehouse.database.sql_text import literal
from edp_warehouse.errors import EdpError
from edp_warehouse.query.text_formats import csv_chunks
from edp_warehouse.terminal import console
from edp_warehouse.workspace import Workspace

# A firm that is new to the workspace may have later prices than the others, as when their source runs weeks
# behind. Those have then lost nothing, unless they also fall behind each other or the later date is yet to come.
_LOST = """
    with build as (
        select as_of_date, cast(settings ->> '$.checks.price_age_days' as integer) as age from built.marts.build_info
    ),
    firms as (
        select now.*, was.is_current as was_current, was.last_date as was_last_date,
            max(now.last_date) filter (where was.last_date is not null) over () as latest_of_known
        from before.marts.firms as was left join built.marts.firms as now using (firm_id)
    )
    select count(*), count(*) filter (where is_current is not true),
        count(*) filter (
            where not is_current and last_date >= was_last_date and latest_of_known - last_date <= age
                and latest_of_known < as_of_date and as_of_date <= current_date + 1
        ),
        (select as_of_date from before.marts.build_info), any_value(as_of_date)
    from firms, build where was_current
"""


def refuse_lost_firms(workspace: Workspace) -> None:
    """A partial download or a wrong date must not replace a full watchlist with an empty one."""
    with offline_connection() as connection:
        files = {"before": workspace.warehouse, "built": workspace.built_marts}
        if any(
            attach_read_only(connection, path, name) is not FileState.READABLE for name, path in files.items()
        ):
            return
        tables = "from duckdb_tables() where schema_name = 'marts' and table_name in ('firms', 'build_info')"
        if len(connection.sql(tables).fetchall()) < 2 * len(files):
            return
        [(current, lost, overtaken, was_as_of, as_of)] = connection.sql(_LOST).fetchall()
    if lost - overtaken > current / 2:
        raise EdpError(
            f"Nothing was published: {lost:,} of the {current:,} firms that were current on {was_as_of} have no "
            f"recent price in this build, which ends on {as_of}. Load their prices or correct the dates. "
            "If it is meant, run the command again with --force."
        )
    if overtaken:
        console.warn(
            f"{overtaken:,} firm(s) are no longer current, and so off the watchlist, as new firms have prices up to "
            f"{as_of}. If their source runs late, raise checks.price_age_days."
        )


def write_suspected_splits(workspace: Workspace) -> None:
    """The file is renewed by each build, and loaded only if someone names it."""
    path = workspace.root / "suspected_splits.csv"
    with offline_connection() as connection:
        connection.execute(f"attach {literal(workspace.built_marts)} as built (read_only)")
        suspected = connection.sql("from built.marts.suspected_splits order by all")
        if not len(suspected):
            path.unlink(missing_ok=True)
            return
        path.write_text("".join(csv_chunks(suspected)), encoding="utf-8", newline="")
    console.progress(
        f"Suspected splits, which are not applied: {path}. Copy the true ones to your splits file."
    )
