"""A build from end to end: load, transform and test, publish. The caller holds the workspace lock."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from edp_ingest.store.report import IngestReport
from edp_udfs.precompile import compiling_in_background
from edp_warehouse.pipeline.plan import Plan, dbt_arguments, plan_build
from edp_warehouse.pipeline.safeguards import refuse_lost_firms, write_suspected_splits
from edp_warehouse.pipeline.summary import is_summarised
from edp_warehouse.publish.draft import drafting
from edp_warehouse.publish.duckdb_file import is_published, publish_warehouse
from edp_warehouse.settings.schema import Settings
from edp_warehouse.terminal import console
from edp_warehouse.transform.runner import SHARDS_VARIABLE, prepared_dbt
from edp_warehouse.transform.state import discard_derived
from edp_warehouse.workspace import Workspace


def load_inputs(
    workspace: Workspace,
    settings: Settings,
    paths: Sequence[Path],
    *,
    firm: str | None = None,
    dry_run: bool = False,
    show: Callable[[str], None] = console.progress,
) -> None:
    from edp_ingest import loading  # slow to import, and a build starts dbt first

    report = loading.ingest(
        workspace.store, paths, settings.ingest, firm=firm, dry_run=dry_run, progress=console.progress
    )
    _show(report, show)


def _show(report: IngestReport, show: Callable[[str], None]) -> None:
    for line in report.lines():
        show(line)
    for warning in report.warnings():
        console.warn(warning)


def build_warehouse(
    workspace: Workspace,
    settings: Settings,
    load: Callable[[], None],
    *,
    full_refresh: bool = False,
    cluster: str | None = None,
    force: bool = False,
    environment: Mapping[str, str] | None = None,
) -> bool:
    """Call `load`, which fills the store, then build and publish. False if there is nothing new to tell.

    dbt starts up while `load` runs. `force` publishes even a build that has lost most of the current firms.
    """

    def load_and_plan() -> Plan:
        from edp_ingest import loading

        load()
        reread = loading.reread_outdated(workspace.store, settings.ingest)
        if reread.files:
            console.progress("Read again, because their reader has been corrected:")
        _show(reread, console.progress)
        return plan_build(workspace, settings)

    with ExitStack() as stack:
        stack.callback(workspace.draft.unlink, missing_ok=True)
        stack.enter_context(compiling_in_background())
        if cluster:
            from edp_warehouse.cluster.coordinator import connect_cluster, solved_shards

            with connect_cluster(cluster) as client:
                plan = load_and_plan()
                exchange = stack.enter_context(solved_shards(client, workspace, settings))
            shards = {SHARDS_VARIABLE: str(exchange.folder)}
            run_dbt = stack.enter_context(prepared_dbt(workspace, settings, shards))
        else:
            run_dbt = stack.enter_context(prepared_dbt(workspace, settings, environment))
            plan = load_and_plan()
        if full_refresh or cluster:
            discard_derived(workspace)
            plan = plan.afresh()
        if not plan.is_up_to_date:
            if settings.engine.skip_studies and not plan.keeps_studies:
                console.progress("There are no whole studies to keep, so this build makes them")
            console.progress("Building and testing the models")
            with drafting(workspace.built_marts, workspace.draft):
                run_dbt(dbt_arguments(settings, plan) + ["--full-refresh"] * full_refresh)
        if not (plan.is_up_to_date and is_published(workspace)):
            if not force:
                refuse_lost_firms(workspace)
            console.progress("Publishing")
            publish_warehouse(workspace)
    if plan.is_up_to_date:
        if is_summarised(workspace):
            return False
        console.progress("Nothing has changed since the last build, whose summary has not been shown yet.")
    write_suspected_splits(workspace)
    return True
