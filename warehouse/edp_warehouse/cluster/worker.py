"""What a worker does with one shard: the same dbt models, in a workspace of its own."""

import tempfile
from pathlib import Path

import duckdb

from edp_ingest.store.opening import open_store
from edp_warehouse.errors import EdpError
from edp_warehouse.settings.pd_sections import Pd
from edp_warehouse.settings.schema import Settings
from edp_warehouse.transform.exchange import Exchange
from edp_warehouse.transform.runner import prepared_dbt
from edp_warehouse.transform.state import code_digest
from edp_warehouse.workspace import Workspace


def solve_shard(folder: str, shard: int, settings_json: str, expected_digest: str) -> None:
    from distributed import get_worker

    if code_digest() != expected_digest:
        raise EdpError("A worker has another version of EDP Warehouse or DuckDB. Install the same on all.")
    exchange = Exchange(Path(folder))
    if not exchange.folder.is_dir():
        raise EdpError(f"A worker cannot see {folder}. Set engine.shared_folder to storage that all can.")
    with tempfile.TemporaryDirectory(dir=get_worker().local_directory) as scratch:
        workspace = Workspace(Path(scratch))
        workspace.private.mkdir()
        with open_store(workspace.store) as store:
            exchange.link_inputs(store, shard)
        # The union's build tests the rows of all shards together.
        untested = ["--exclude-resource-type", "test", "--exclude-resource-type", "unit_test"]
        settings = Settings.model_validate_json(settings_json)
        # The per-firm models read no reference model, and this machine may not have its file.
        settings = settings.model_copy(update={"pd": Pd()})
        with prepared_dbt(workspace, settings) as run_dbt:
            run_dbt(["build", "--select", "+firm_edp", *untested])
        with duckdb.connect(workspace.built_marts) as built:
            exchange.write_results(built, shard)
