"""Start dbt, once a build, and turn its events into progress lines and a clear error."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from edp_warehouse.errors import EdpError
from edp_warehouse.project import has_team_models, sync_project
from edp_warehouse.settings.schema import Settings
from edp_warehouse.terminal import console
from edp_warehouse.terminal.progress import StepProgress
from edp_warehouse.transform.parse_cache import borrow_parse
from edp_warehouse.workspace import Workspace

BUILD_VARIABLE = "_EDP_BUILD"
SETTINGS_VARIABLE = "_EDP_RESOLVED_SETTINGS"
PROJECT_VARIABLE = "_EDP_PROJECT"
SHARDS_VARIABLE = "_EDP_SOLVED_SHARDS"
CLOSE_VARIABLE = "_EDP_CLOSE_DATE"
# Otherwise glibc gives each batch's arrays back to the system, which must clear them for the next.
KEEP_FREED_MEMORY = {
    "MALLOC_TOP_PAD_": str(2**26),
    "MALLOC_TRIM_THRESHOLD_": str(2**29),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "GLIBC_TUNABLES": "glibc.malloc.tcache_count=2000",  # and DuckDB frees its small objects by the hundred
}


def run_dbt_verbatim(workspace: Workspace, settings: Settings, arguments: Sequence[str]) -> int:
    """Run dbt with its own output, and return its exit status. The caller holds the lock."""
    with _started(workspace, settings, ["--verbatim"], {}) as process:
        _release(process, arguments)
        return process.wait()


@contextmanager
def prepared_dbt(
    workspace: Workspace, settings: Settings, environment: Mapping[str, str] | None = None
) -> Iterator[Callable[[Sequence[str]], None]]:
    """Start dbt, and give the function that runs it, quietly, and raises if any model or test fails.

    Until that call dbt only imports, so the caller, who holds the lock, may still write the store.
    """
    environment = {BUILD_VARIABLE: "1", **(environment or {})}
    flags = ["--team-models"] if has_team_models(workspace) else []
    with _started(workspace, settings, flags, environment, output=subprocess.PIPE) as process:
        yield lambda arguments: _run_quietly(process, workspace, arguments)


def _run_quietly(process: subprocess.Popen[str], workspace: Workspace, arguments: Sequence[str]) -> None:
    problems: list[str] = []
    other_output: list[str] = []
    _release(process, arguments)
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


def _release(process: subprocess.Popen[str], arguments: Sequence[str]) -> None:
    assert process.stdin
    with suppress(OSError):  # dbt has already ended, and its output says why
        os.write(process.stdin.fileno(), f"{json.dumps(list(arguments))}\n".encode())


@contextmanager
def _started(
    workspace: Workspace,
    settings: Settings,
    arguments: Sequence[str],
    environment: Mapping[str, str],
    output: int | None = None,
) -> Iterator[subprocess.Popen[str]]:
    project = str(sync_project(workspace))
    borrow_parse(workspace)
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "edp_warehouse.transform.dbt_process", *arguments],
        env={
            # The fits are small and already run side by side; BLAS threads would only spin against DuckDB's.
            "OPENBLAS_NUM_THREADS": "1",
            **({} if settings.engine.memory_limit else KEEP_FREED_MEMORY),
            **os.environ,
            **environment,
            SETTINGS_VARIABLE: settings.model_dump_json(exclude={"ingest"}),
            PROJECT_VARIABLE: project,
            "DO_NOT_TRACK": "1",
            "PYTHONUTF8": "1",
        },
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=subprocess.STDOUT if output else None,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            yield process
        finally:
            process.kill()
