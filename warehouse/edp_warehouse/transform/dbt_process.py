"""dbt as a child of the `edp` command. It imports while the parent still loads files, and then waits for it."""

import gc
import json
import os
import sys
from pathlib import Path
from typing import Any

from edp_warehouse.transform.parent_link import listen_to_parent
from edp_warehouse.workspace import Workspace

_NODE_ENDS = ("LogModelResult", "LogTestResult")
_MESSAGES = ("RunResultError", "RunResultFailure", "RunResultWarning", "MainEncounteredError")
_QUIET = (
    "--log-level=none",
    "--log-format-file=text",
    "--log-level-file=warn",
    "--no-use-colors",
    "--no-write-json",
)


def _report(event: Any) -> None:
    """Pass on the few events that the parent shows. dbt's own JSON log of all costs a tenth of a small build."""
    name, data = event.info.name, event.data
    if name in _NODE_ENDS:
        steps = data.num_models if name == "LogTestResult" else data.total
        line = {"node": data.node_info.node_name, "steps": steps, "seconds": data.execution_time}
    elif name in _MESSAGES:
        line = {"warning" if name == "RunResultWarning" else "problem": event.info.msg.strip()}
    else:
        return
    os.write(sys.stdout.fileno(), f"{json.dumps(line)}\n".encode())


def _steer_dbt() -> None:
    """dbt's own variables, such as DBT_TARGET, are meant for another project. The rest are for a team's `env_var`."""
    from dbt.env_vars import KNOWN_ENGINE_ENV_VARS

    from edp_warehouse.transform.runner import PROJECT_VARIABLE

    known = {variable.old_name for variable in KNOWN_ENGINE_ENV_VARS}
    for name in list(os.environ):
        if name in known or name.startswith(("DBT_ENGINE_", "DBT_RECORDER_")):
            del os.environ[name]
    project = os.environ[PROJECT_VARIABLE]
    os.environ.update(
        DBT_PROJECT_DIR=project, DBT_PROFILES_DIR=project, DBT_SEND_ANONYMOUS_USAGE_STATS="false"
    )


if __name__ == "__main__":
    orders = listen_to_parent()
    # dbt makes millions of long-lived objects as it starts, which the usual rate of collection keeps rescanning.
    gc.disable()
    from mashumaro.config import BaseConfig

    BaseConfig.lazy_compilation = True  # or importing dbt writes serializers that no run calls
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import cli, dbtRunner

    import edp_warehouse.transform.plugin  # noqa: F401 - dbt would import it only after the wait
    from edp_warehouse.transform.dbt_shortcuts import take_shortcuts
    from edp_warehouse.transform.parse_cache import packaged_manifest

    gc.freeze()
    gc.set_threshold(200_000)
    gc.enable()
    # A UDF takes the GIL for each batch of rows, and must not wait the usual 5 ms behind dbt's other threads.
    sys.setswitchinterval(0.0005)
    variables, has_team_models, command = orders.get()
    os.environ.update(variables)
    _steer_dbt()
    if "--verbatim" in sys.argv:
        cli(command, prog_name="edp dbt")
    workspace = Workspace(Path(os.environ["DBT_PROJECT_DIR"]).parents[1])
    take_shortcuts(has_team_models=has_team_models)
    manifest = None
    if not has_team_models:
        manifest = packaged_manifest(workspace, lambda: dbtRunner().invoke(["parse", *_QUIET]).result)
    result = dbtRunner(manifest, callbacks=[_report]).invoke([*command, *_QUIET])
    if result.exception:
        print(result.exception, flush=True)
    # Closing the databases is all that matters; freeing dbt's objects one by one would take half a second.
    DuckDBConnectionManager.close_all_connections()
    os._exit(0 if result.success else 1)
