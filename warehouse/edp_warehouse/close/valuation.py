"""A close's own build: the same dbt models, in a scratch workspace whose inputs end on the day."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from edp_ingest.store.opening import open_store
from edp_warehouse.close.known_inputs import copy_known_inputs
from edp_warehouse.database import disk
from edp_warehouse.database.file_state import offline_connection
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.history.kept_tables import create_missing, kept_tables
from edp_warehouse.history.store import open_history
from edp_warehouse.pipeline.plan import dbt_command
from edp_warehouse.settings.schema import Settings
from edp_warehouse.transform.runner import CLOSE_VARIABLE, prepared_dbt
from edp_warehouse.workspace import Workspace


@contextmanager
def built_on(
    workspace: Workspace, settings: Settings, day: dt.date, other_models: Sequence[str] = ()
) -> Iterator[Workspace]:
    """Its marts of closes hold the workspace's and the new one. The caller holds the lock."""
    with disk.scratch_folder(workspace.private / "closing") as folder:
        scratch = Workspace(folder)
        scratch.private.mkdir()
        with prepared_dbt(scratch, settings, {CLOSE_VARIABLE: day.isoformat()}) as run_dbt:
            _fill_store(scratch, workspace, settings, day)
            models = " ".join(f"+{name}" for name in ("tag:closes", "int_loan_issues", *other_models))
            run_dbt([*dbt_command(settings), "--select", models, "--indirect-selection", "buildable"])
        yield scratch


def _fill_store(scratch: Workspace, workspace: Workspace, settings: Settings, day: dt.date) -> None:
    with open_store(scratch.store), open_history(workspace):
        pass  # the first is made, and the second made whole
    with offline_connection() as connection:
        connection.execute(f"attach {literal(workspace.store)} as source (read_only)")
        connection.execute(f"attach {literal(scratch.store)} as store")
        copy_known_inputs(connection, settings, day)
        create_missing(connection)
        for table in kept_tables():
            if table.kept_by == "closed_at":
                kept = identifier("source", "history", table.name)
                connection.execute(f"insert into {table.stored} by name from {kept}")
