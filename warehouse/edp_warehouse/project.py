"""The packaged dbt project, and the copy of it that runs inside a workspace."""

import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from edp_warehouse.workspace import Workspace

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the project inside the package; a checkout keeps it at the top.
PACKAGED_PROJECT = next(
    folder
    for folder in (_PACKAGE / "dbt_project", _PACKAGE.parents[1] / "dbt_project")
    if (folder / "dbt_project.yml").exists()
)
# The scores that a reference model holds: see macros/pd_lines.sql.
LINES = ("hazard", "rating", "accounts_hazard", "accounts_rating")
PER_FIRM_MARTS = ("firm_panel", "firm_edp")
# Version 0.1 had seeds, which must be cleared from a workspace that it built.
_PROJECT_FOLDERS = ("macros", "models", "seeds", "tests")
_PROJECT_SUFFIXES = {".sql", ".yml", ".yaml", ".md", ".csv", ".py"}


@cache
def packaged_yaml(file_name: str) -> dict[str, Any]:
    """The one file of this name, in whatever folder of the project."""
    [content] = (content for path, content in _packaged_files().items() if path.name == file_name)
    return dict(yaml.load(content, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


def packaged_models() -> set[str]:
    return {path.stem for path in _packaged_files() if path.parts[0] == "models" and path.suffix == ".sql"}


def _variables() -> dict[str, Any]:
    return dict(packaged_yaml("dbt_project.yml")["vars"])


def registered_models() -> dict[str, dict[str, Any]]:
    """The credit models by name, as `dbt_project.yml` registers them."""
    return dict(_variables()["edp_models"])


def optional_branches() -> dict[str, list[str]]:
    """The tags of models that are empty unless one of the listed inputs has a row."""
    return dict(_variables()["optional_branches"])


def pd_inputs(line: str) -> dict[str, dict[str, Any]]:
    """The inputs of one of the LINES, in the order of their terms. A rating's begin with its hazard's."""
    inputs = _variables()["accounts_inputs" if line.startswith("accounts") else "pd_inputs"].items()
    return {name: traits for name, traits in inputs if "part_of" in traits or line.endswith("rating")}


@cache
def project_digest() -> str:
    """Changes whenever the packaged project does."""
    digest = hashlib.sha256()
    for name, content in sorted(_packaged_files().items()):
        digest.update(name.as_posix().encode() + content)
    return digest.hexdigest()


def sync_project(workspace: Workspace) -> Path:
    """Bring the workspace's copy of the project up to date, and return its folder.

    dbt writes beside the project it runs and reads models from inside it only. A copy keeps the install
    untouched and gives the team's own models a place in the same graph.
    """
    wanted = _workspace_files(workspace)
    for name in _present_files(workspace).keys() - wanted.keys():
        (workspace.dbt_project / name).unlink()
    for name, content in wanted.items():
        path = workspace.dbt_project / name
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    return workspace.dbt_project


def has_team_models(workspace: Workspace) -> bool:
    return any(_files_under(workspace.team_models))


def is_synced(workspace: Workspace) -> bool:
    return _present_files(workspace) == _workspace_files(workspace)


def _files_under(folder: Path) -> Iterator[Path]:
    return (path for path in folder.rglob("*") if path.suffix in _PROJECT_SUFFIXES and path.is_file())


def _read_project(root: Path) -> dict[Path, bytes]:
    paths = [root / "dbt_project.yml", root / "profiles.yml"]
    paths += [path for folder in _PROJECT_FOLDERS for path in _files_under(root / folder)]
    return {path.relative_to(root): path.read_bytes() for path in paths if path.exists()}


@cache
def _packaged_files() -> dict[Path, bytes]:
    return _read_project(PACKAGED_PROJECT)


def _present_files(workspace: Workspace) -> dict[Path, bytes]:
    return _read_project(workspace.dbt_project)


def _workspace_files(workspace: Workspace) -> dict[Path, bytes]:
    files = dict(_packaged_files())
    for path in _files_under(workspace.team_models):
        files[Path("models", "team", path.relative_to(workspace.team_models))] = path.read_bytes()
    return files
