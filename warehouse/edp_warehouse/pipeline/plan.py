"""What a build has to do, given what is loaded and what was published last."""

import hashlib
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from edp_ingest.store.opening import open_store, scalar
from edp_warehouse.database.sql_text import identifier
from edp_warehouse.errors import EdpError
from edp_warehouse.project import has_team_models, optional_branches
from edp_warehouse.settings.schema import Settings
from edp_warehouse.transform.sql_settings import set_settings_statement
from edp_warehouse.transform.state import code_digest, has_settled_run, has_studies
from edp_warehouse.workspace import Workspace

# Every node but the private views.
_ALL_BUT_VIEWS = (
    *(f"config.materialized:{kind}" for kind in ("table", "incremental", "mart", "daily_mart")),
    "config.database:warehouse",
    "resource_type:test",
)


class Plan(NamedTuple):
    fingerprint: str  # of all that the results depend on: the code, the settings and every loaded row
    has_views: bool
    idle_branches: list[str]
    keeps_studies: bool

    def afresh(self) -> "Plan":
        return self._replace(has_views=False, keeps_studies=False)


def plan_build(workspace: Workspace, settings: Settings) -> Plan:
    with open_store(workspace.store) as store:
        _require_inputs(store, workspace, settings)
        digest = hashlib.sha256(f"{code_digest()} {set_settings_statement(settings)}".encode())
        tables = "select table_name from duckdb_tables() where schema_name = 'loaded' order by all"
        for (table,) in store.sql(tables).fetchall():
            rows = scalar(store, f"select sum(hash(*columns(*))) from {identifier('loaded', table)}")
            digest.update(f"{table} {rows}".encode())
        idle = [
            branch
            for branch, inputs in optional_branches().items()
            if not any(_has(store, table) for table in inputs)
            and not (branch == "loans" and settings.scenarios)
        ]
        if has_team_models(workspace):
            idle = []  # a team's test that reads an idle mart would be left out with it
        has_views = has_settled_run(store) and workspace.built_marts.exists()
        keeps_studies = settings.engine.skip_studies and has_views and has_studies(store)
        return Plan(digest.hexdigest(), has_views, idle, keeps_studies)


def dbt_arguments(settings: Settings, plan: Plan) -> list[str]:
    # Models side by side fill the gaps that dbt's own work leaves, but they add up their memory.
    threads = 1 if settings.engine.memory_limit else min(3, settings.engine.threads or 3)
    # Unit tests check our SQL rather than the user's data, so they belong to our test suite.
    arguments = ["build", "--exclude-resource-type", "unit_test", "--threads", str(threads)]
    if plan.has_views:
        # The views of a branch may never have been made.
        arguments += ["--select", " ".join([*_ALL_BUT_VIEWS, *(f"tag:{tag}" for tag in optional_branches())])]
    left_out = [f"tag:{branch}" for branch in plan.idle_branches] + [
        "edp_warehouse.studies"
    ] * plan.keeps_studies
    return arguments + [word for nodes in left_out for word in ("--exclude", nodes)]


def is_published(workspace: Workspace, plan: Plan) -> bool:
    """A team's own models may read anything, so with them a build always runs."""
    record = workspace.private / "published"
    is_known = record.exists() and not has_team_models(workspace)
    # A whole build also answers a call that would keep its studies.
    answers = {_published_state(workspace, each) for each in (plan, plan._replace(keeps_studies=False))}
    return is_known and plan.has_views and record.read_text() in answers


def remember_published(workspace: Workspace, plan: Plan) -> None:
    state = "" if has_team_models(workspace) else _published_state(workspace, plan)
    (workspace.private / "published").write_text(state)


def _published_state(workspace: Workspace, plan: Plan) -> str:
    """Any other run of dbt, or any other publishing, changes one of the two files."""
    files = [path.stat() for path in (workspace.warehouse, workspace.built_marts) if path.exists()]
    return f"{plan.fingerprint} {plan.keeps_studies} {[(file.st_size, file.st_mtime_ns) for file in files]}"


def _has(store: DuckDBPyConnection, rows: str) -> bool:
    return bool(store.sql(f"from raw.{rows} limit 1").fetchall())


def _require_inputs(store: DuckDBPyConnection, workspace: Workspace, settings: Settings) -> None:
    missing = [table for table in ("prices", "statements", "yield_curve") if not _has(store, table)]
    if "yield_curve" in missing and (
        settings.rates.flat_pct is not None or _has(store, "prices where risk_free_rate_pct is not null")
    ):
        missing.remove("yield_curve")
    if missing:
        flat = " One rate can stand in for the curve: --set rates.flat_pct=1.5." * ("yield_curve" in missing)
        raise EdpError(
            f"A build needs prices, statements and a yield curve, and {workspace.root} has no rows of "
            f"{' or '.join(missing)}. Load them with `edp build PATH`; `edp init` writes templates.{flat}"
        )
