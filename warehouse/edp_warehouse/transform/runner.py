"""Run dbt, once a build, and turn its events into progress lines and a clear error."""

import json
import os
import subprocess
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from edp_warehouse.errors import EdpError
from edp_warehouse.project import has_team_models, sync_project
from edp_warehouse.settings.schema import Settings
from edp_warehouse.terminal import console
from edp_warehouse.terminal.progress import StepProgress
from edp_warehouse.transform.launch import launched
from edp_warehouse.transform.parent_link import Order
from edp_warehouse.transform.parse_cache import borrow_parse
from edp_warehouse.workspace import Workspace

BUILD_VARIABLE = "_EDP_BUILD"
SETTINGS_VARIABLE = "_EDP_RESOLVED_SETTINGS"
PROJECT_VARIABLE = "_EDP_PROJECT"
SHARDS_VARIABLE = "_EDP_SOLVED_SHARDS"
CLOSE_VARIABLE = "_EDP_CLOSE_DATE"


def run_dbt_verbatim(workspace: Workspace, settings: Settings, arguments: Sequence[str]) -> int:
    """Run dbt with its own output, and return its exit status. The caller holds the lock."""
    with launched(is_verbatim=True, spares_memory=bool(settings.engine.memory_limit)) as process:
        _release(process, _prepare(workspace, settings, {}), arguments)
        return process.wait()


@contextmanager
def prepared_dbt(
    workspace: Workspace, settings: Settings, environment: Mapping[str, str] | None = None
) -> Iterator[Callable[[Sequence[str]], None]]:
    """Start dbt, and give the function that runs it, quietly, and raises if any model or test fails.

    Until that call dbt only imports, so the caller, who holds the lock, may still write the store.
    """
    with launched(spares_memory=bool(settings.engine.memory_limit)) as process:
        order = _prepare(workspace, settings, {BUILD_VARIABLE: "1", **(environment or {})})

        def run(arguments: Sequence[str]) -> None:
            _release(process, order, arguments)
            _follow(process, workspace)

        yield run


def _follow(process: subprocess.Popen[str], workspace: Workspace) -> None:
    problems: list[str] = []
    other_output: list[str] = []
    with StepProgress() as progress:
        for line in process.stdout or ():
            match _event(line):
                case {"node": node, "steps": steps, "seconds": seconds}:
                    progress.step(node, steps, seconds)
                case {"warning": warning}:
                    console.warn(warning)
                case {"problem": problem}:
                    problems.append(problem)
                case _:
                    other_output.append(line.rstrip())
    if process.wait():
        cause = "\n".join(problems or other_output[-20:]) or f"dbt ended with status {process.returncode}."
        log = workspace.dbt_project / "logs" / "dbt.log"
        raise EdpError(f"The build failed, and nothing was published.\n{cause}\ndbt's log: {log}")


def _event(line: str) -> Any:
    with suppress(ValueError):
        return json.loads(line)


def _prepare(workspace: Workspace, settings: Settings, environment: Mapping[str, str]) -> Order:
    """Make the workspace's dbt project ready, and give the order to run it, but for its arguments."""
    with_team_models = has_team_models(workspace)
    project = str(sync_project(workspace))
    borrow_parse(workspace)
    own = {SETTINGS_VARIABLE: settings.model_dump_json(exclude={"ingest"}), PROJECT_VARIABLE: project}
    return Order({**environment, **own}, with_team_models)


def _release(process: subprocess.Popen[str], order: Order, arguments: Sequence[str]) -> None:
    assert process.stdin
    with suppress(OSError):  # dbt has already ended, and its output says why
        os.write(process.stdin.fileno(), f"{json.dumps(order._replace(arguments=arguments))}\n".encode())
