"""A build from DataFrames. Each is saved as a Parquet file, so that it meets the same checks as any input."""

import difflib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.tables import TABLES
from edp_ingest.store.engine import limited_to
from edp_warehouse.errors import EdpError, InputError, UsageError
from edp_warehouse.pipeline.build import build_warehouse, load_inputs
from edp_warehouse.pipeline.summary import build_summary
from edp_warehouse.settings.loading import load_settings
from edp_warehouse.settings.schema import Settings
from edp_warehouse.terminal import console
from edp_warehouse.workspace import Workspace


def build_from_frames(
    workspace: Workspace,
    frames: Mapping[str, Any],
    values: Mapping[str, Any] | None,
    preset: str | None,
    *,
    full_refresh: bool,
    force: bool,
) -> None:
    if values is not None and not isinstance(values, Mapping):
        raise UsageError(f'settings takes a dict such as {{"horizon_years": 1}}, not {values!r}.')
    settings = load_settings(workspace, preset, values=_paths_as_text(values or {}))
    tables = {name: as_table(name, frame) for name, frame in frames.items() if frame is not None}
    engine = settings.engine
    try:
        with workspace.locked(engine.lock_wait_seconds), limited_to(engine.threads, engine.memory_limit):
            is_new = build_warehouse(
                workspace,
                settings,
                lambda: load_tables(workspace, settings, tables),
                full_refresh=full_refresh,
                force=force,
            )
            console.progress(build_summary(workspace) if is_new else "Nothing has changed.")
    except duckdb.Error as error:
        raise EdpError(str(error)) from error


def load_tables(workspace: Workspace, settings: Settings, tables: Mapping[str, pa.Table]) -> None:
    """A table always has the same file, so a later frame corrects and extends an earlier one."""
    folder = workspace.private / "frames"
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{name}.parquet" for name in tables]
    for path, table in zip(paths, tables.values(), strict=True):
        pyarrow.parquet.write_table(table, path)
    try:
        if paths:
            load_inputs(workspace, settings, paths)
    except IngestError as error:
        raise InputError(str(error)) from None


def as_table(name: str, frame: Any) -> pa.Table:
    if name not in TABLES:
        near = difflib.get_close_matches(name, TABLES, n=1)
        hint = f"Did you mean {near[0]}?" if near else f"They are {', '.join(TABLES)}."
        raise UsageError(f"There is no input table {name!r}. {hint}")
    if isinstance(frame, pd.DataFrame):
        labelled = _labelled_columns(name, frame)
        return pa.table({label: _as_array(values) for label, values in labelled.items()})
    if hasattr(frame, "__arrow_c_stream__") and not isinstance(frame, pd.Series):
        return pa.table(frame)
    raise UsageError(f"{name} must be a DataFrame, not {type(frame).__name__}. `edp build` loads files.")


def _labelled_columns(name: str, frame: pd.DataFrame) -> dict[str, pd.Series]:
    """The columns, after the levels of the index that are data: those with a name, and dates."""
    if frame.columns.nlevels > 1:
        raise InputError(f"{name} has {frame.columns.nlevels} levels of columns. Stack them into one.")
    labels = [str(label) for label in frame.columns]
    if repeated := [label for label in labels if labels.count(label) > 1]:
        raise InputError(f"{name} has more than one column called {repeated[0]!r}.")
    columns = {}
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        is_dates = level.inferred_type in ("datetime64", "date")
        label = level.name or ("date" if is_dates and "date" in TABLES[name].columns else None)
        if label is not None and str(label).lower() not in map(str.lower, labels):
            columns[str(label)] = level.to_series()
    return columns | {label: frame.iloc[:, place] for place, label in enumerate(labels)}


def _as_array(values: pd.Series) -> pa.Array:
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.end_time
    # Arrow would move times of several zones into the first zone, and with them perhaps the day.
    if pd.api.types.infer_dtype(values) != "datetime":
        with suppress(pa.ArrowException, OverflowError, TypeError):
            return pa.array(values, from_pandas=True)
    # A mixture, such as numbers and "N/A", is read as the cells of a text file are.
    cells = zip(values, values.isna(), strict=True)
    return pa.array([None if is_missing else str(value) for value, is_missing in cells], pa.string())


def _paths_as_text(values: Mapping[str, Any]) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return _paths_as_text(value)
        return str(value) if isinstance(value, Path) else list(value) if isinstance(value, tuple) else value

    return {key: plain(value) for key, value in values.items()}
