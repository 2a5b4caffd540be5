"""dbt's parse of the packaged project, kept in the user's cache folder so that no build need repeat it.

It has two forms. dbt checks its own saved parse against the files, and reads a team's models on top of it. Without
those there is nothing to check, and a build takes the finished manifest. A team's models never reach the cache.
"""

import os
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from edp_warehouse.project import project_digest
from edp_warehouse.workspace import Workspace

_VERSIONS_KEPT = 8


def borrow_parse(workspace: Workspace) -> None:
    if not workspace.dbt_parse.exists():
        with suppress(Exception):  # whatever is wrong with a kept file, the project still parses
            _restore(workspace)


def packaged_manifest(workspace: Workspace, parse: Callable[[], Any]) -> Any:
    """For a workspace without a team's models: the kept manifest, or else that of `parse`, which may be None."""
    with suppress(Exception):
        return _unpack(_restore(workspace))
    if not (manifest := parse()):
        return None
    # By name, since dbt's own pickling puts a manifest's lookups in the wrong fields. They are rebuilt when used.
    names = [field.name for field in fields(manifest) if not field.name.startswith("_")]
    packed = pickle.dumps({name: getattr(manifest, name) for name in names})
    with suppress(OSError):
        shared = _shared()
        _write(shared, pickle.dumps((workspace.dbt_parse.read_bytes(), packed)))
        for old in sorted(shared.parent.iterdir(), key=os.path.getmtime)[:-_VERSIONS_KEPT]:
            old.unlink()
    return _unpack(packed)  # so that the first build runs as every later one will


def _unpack(packed: bytes) -> Any:
    from dbt.contracts.graph.manifest import Manifest  # slow to import, and only dbt's process needs it

    return Manifest(**pickle.loads(packed))


def _restore(workspace: Workspace) -> bytes:
    """Give the workspace the saved parse, which publishing reads too, and return the packed manifest."""
    saved_parse, packed = pickle.loads(_shared().read_bytes())
    _write(workspace.dbt_parse, saved_parse)
    return bytes(packed)


def _shared() -> Path:
    name = "-".join([project_digest()[:16], *map(version, ("dbt-core", "dbt-common", "dbt-duckdb"))])
    return user_cache_path("edp-warehouse", appauthor=False) / "parses" / name


def _write(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(uuid.uuid4().hex)
    partial.write_bytes(content)
    partial.replace(target)
