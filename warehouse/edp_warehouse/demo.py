"""Lay the synthetic market out in a workspace and build it, without touching anybody's real data."""

import hashlib
import json
import tomllib
from pathlib import Path

import duckdb

from edp_ingest.demo import write_demo
from edp_ingest.demo.loans import CLOSE_DATES, SCENARIOS
from edp_warehouse.close.valuation import built_on
from edp_warehouse.database.sql_text import literal
from edp_warehouse.errors import EdpError
from edp_warehouse.history.merging import attached_copy, take_in
from edp_warehouse.history.store import open_history
from edp_warehouse.pipeline.build import build_warehouse, load_inputs
from edp_warehouse.settings.schema import Settings
from edp_warehouse.terminal import console
from edp_warehouse.transform.runner import CLOSE_VARIABLE
from edp_warehouse.workspace import Workspace


def build_demo(workspace: Workspace, settings: Settings, *, firms: int, years: int, seed: int) -> None:
    """Two builds a quarter apart, each of which closes its day. The caller holds the lock."""
    settings = _with_scenarios(workspace, settings)
    earlier, later = CLOSE_DATES

    def load() -> None:
        load_inputs(workspace, settings, [_write_inputs(workspace, firms=firms, years=years, seed=seed)])
        console.progress(f"Building and closing {earlier}")
        # Only its history lasts, so it needs no studies and no more than one model.
        lean = settings.model_copy(update={"models": settings.models[:1] or ["merton"]})
        with (
            built_on(workspace, lean, earlier, ("build_history", "pd_history", "alerts")) as scratch,
            open_history(workspace) as connection,
        ):
            connection.execute(f"attach {literal(scratch.built_marts)} as earlier (read_only)")
            take_in(connection, attached_copy(connection, "earlier"))

    build_warehouse(workspace, settings, load, force=True, environment={CLOSE_VARIABLE: later.isoformat()})


def _with_scenarios(workspace: Workspace, settings: Settings) -> Settings:
    """The settings as they will be once the demo has written its file, in a workspace that has none."""
    if workspace.settings_file.exists():
        return settings
    scenarios = Settings.model_validate(tomllib.loads(SCENARIOS)).scenarios
    return settings.model_copy(update={"scenarios": scenarios | settings.scenarios})


def _write_inputs(workspace: Workspace, *, firms: int, years: int, seed: int) -> Path:
    """Write the market's input files in the place of an earlier demo's, and return their folder."""
    inputs = workspace.root / "inputs"
    record = workspace.private / "demo.json"
    written_before = json.loads(record.read_text()) if record.exists() else {}
    if _digests(inputs).items() - written_before.items() or not _loaded_names(workspace) <= set(
        written_before
    ):
        raise EdpError(
            f"{workspace.root} holds data that the demo did not write, and the demo would replace it. "
            "Name another folder with --workspace."
        )
    for name in written_before:
        (inputs / name).unlink(missing_ok=True)
    for path in workspace.private.glob("*.duckdb*"):
        path.unlink()
    if written_before:
        workspace.warehouse.unlink(missing_ok=True)  # or another market's history would be taken in
    if not workspace.settings_file.exists():
        workspace.settings_file.write_text(SCENARIOS, encoding="utf-8")
    console.progress(f"Simulating {firms:,} firms over {years} years in {inputs}")
    inputs.mkdir(parents=True, exist_ok=True)
    try:
        write_demo(inputs, firms=firms, years=years, seed=seed)
    finally:
        record.write_text(json.dumps(_digests(inputs)))
    return inputs


def _digests(folder: Path) -> dict[str, str]:
    digests = {}
    for path in filter(Path.is_file, folder.rglob("*")):
        with path.open("rb") as file:
            digests[path.relative_to(folder).as_posix()] = hashlib.file_digest(file, "sha256").hexdigest()
    return digests


def _loaded_names(workspace: Workspace) -> set[str]:
    """The loaded files, named as `_digests` names them where they are in the demo's folder."""
    if not workspace.store.exists():
        return set()
    with duckdb.connect(workspace.store, read_only=True) as connection:
        paths = [Path(path) for (path,) in connection.execute("select path from raw.files").fetchall()]
    return {path.name if path.parent == workspace.root / "inputs" else str(path) for path in paths}
