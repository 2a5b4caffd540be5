"""The engine's limits for readers of the warehouse, whom a fault in edp.toml must not stop."""

import re
from contextlib import AbstractContextManager, nullcontext

from edp_ingest.store.engine import limited_to
from edp_warehouse.errors import UsageError
from edp_warehouse.terminal import console
from edp_warehouse.workspace import Workspace

_LIMIT = re.compile(rb"(?m)^[^#\n]*(threads|memory_limit)")


def limits_of(workspace: Workspace) -> AbstractContextManager[None]:
    try:
        # Loading the settings would take a large part of a short query's time.
        if not (workspace.settings_file.exists() and _LIMIT.search(workspace.settings_file.read_bytes())):
            return nullcontext()
        from edp_warehouse.settings.loading import load_settings

        engine = load_settings(workspace).engine
    except (UsageError, OSError) as error:
        console.warn(f"engine.threads and engine.memory_limit are not applied. {error}")
        return nullcontext()
    return limited_to(engine.threads, engine.memory_limit)
