"""What a build has to do, given what is loaded and what was published last."""

from typing import NamedTuple

from duckdb import DuckDBPyConnection

from edp_ingest.store.opening import open_store, scalar
from edp_warehouse.database.file_state import attach_read_only
from edp_warehouse.errors import EdpError
from edp_warehouse.history.merging import attached_copy
from edp_warehouse.history.store import complete_history, is_latest_in_history
from edp_warehouse.project import has_team_models, optional_branches
from edp_warehouse.settings.schema import Settings
from edp_warehouse.transform.state import fingerprint, has_studies, usable_state
from edp_warehouse.workspace import Workspace

# Every node but the private views.
_ALL_BUT_VIEWS = (
    *(f"config.materialized:{kind}" for kind in ("table", "incremental", "snapshot", "mart", "daily_mart")),
    "config.database:warehouse",
    "resource_type:test",
)
_MADE_ITS_STUDIES = "select studies_built_at is not distinct from built_at from warehouse.marts.build_info"


class Plan(NamedTuple):
    is_up_to_date: bool  # the latest build in the history rests on this code, these settings and these inputs
    has_views: bool
    idle_branches: list[str]
    keeps_studies: bool

    def afresh(self) -> "Plan":
        return self._replace(is_up_to_date=False, has_views=False, keeps_studies=False)


def plan_build(workspace: Workspace, settings: Settings) -> Plan:
    with open_store(workspace.store) as store:
        _require_inputs(store, workspace, settings)
        complete_history(store, workspace)
        attach_read_only(store, workspace.built_marts, "warehouse")
        state = usable_state(store)
        is_up_to_date = (
            state.get("status") == "complete"
            and not has_team_models(workspace)  # which may read anything
            and state["fingerprint"] == fingerprint(store, settings)
            and is_latest_in_history(store, attached_copy(store, "warehouse"))
            and (settings.engine.skip_studies or scalar(store, _MADE_ITS_STUDIES))
        )
        idle = [
            branch
            for branch, inputs in optional_branches().items()
            if not any(_has(store, table) for table in inputs)
            and not (branch == "loans" and settings.scenarios)
        ]
        if has_team_models(workspace):
            idle = []  # a team's test that reads an idle mart would be left out with it
        has_views = state.get("settled_run_number", -1) >= 0
        keeps_studies = settings.engine.skip_studies and has_views and has_studies(store)
        return Plan(is_up_to_date, has_views, idle, keeps_studies)


def dbt_command(settings: Settings) -> list[str]:
    # Models side by side fill the gaps that dbt's own work leaves, but they add up their memory.
    threads = 1 if settings.engine.memory_limit else min(3, settings.engine.threads or 3)
    # Unit tests check our SQL rather than the user's data, so they belong to our test suite.
    return ["build", "--exclude-resource-type", "unit_test", "--threads", str(threads)]


def dbt_arguments(settings: Settings, plan: Plan) -> list[str]:
    arguments = dbt_command(settings)
    if plan.has_views:
        # The views of a branch may never have been made.
        arguments += ["--select", " ".join([*_ALL_BUT_VIEWS, *(f"tag:{tag}" for tag in optional_branches())])]
    left_out = [f"tag:{branch}" for branch in plan.idle_branches] + [
        "edp_warehouse.studies"
    ] * plan.keeps_studies
    return arguments + [word for nodes in left_out for word in ("--exclude", nodes)]


def _has(store: DuckDBPyConnection, rows: str) -> bool:
    """An input, unless another schema is named."""
    return bool(store.sql(f"from {rows if '.' in rows else f'raw.{rows}'} limit 1").fetchall())


def _require_inputs(store: DuckDBPyConnection, workspace: Workspace, settings: Settings) -> None:
    if not _has(store, "prices"):
        has_opinions = any(_has(store, table) for table in ("overrides", "ratings"))
        if _has(store, "statements") or (has_opinions and (_has(store, "exposures") or _has(store, "firms"))):
            return
    missing = [table for table in ("prices", "statements", "yield_curve") if not _has(store, table)]
    if "yield_curve" in missing and (
        settings.rates.flat_pct is not None or _has(store, "prices where risk_free_rate_pct is not null")
    ):
        missing.remove("yield_curve")
    if missing:
        flat = " One rate can stand in for the curve: --set rates.flat_pct=1.5." * ("yield_curve" in missing)
        raise EdpError(
            "A listed firm needs prices, statements and a yield curve, and an unlisted one statements. "
            f"{workspace.root} has no rows of "
            f"{' or '.join(missing)}. Load them with `edp build PATH`; `edp init` writes templates.{flat}"
        )
