"""EDP Warehouse. The names in `__all__` are the Python interface; every other one is private."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from edp_warehouse.errors import EdpError, InputError, UsageError
from edp_warehouse.version import __version__

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection
    from pandas import DataFrame

__all__ = ["EdpError", "InputError", "UsageError", "__version__", "build", "connect", "whatif"]


def build(
    workspace: str | os.PathLike[str] | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    preset: str | None = None,
    full_refresh: bool = False,
    force: bool = False,
    **tables: Any,
) -> None:
    """Load DataFrames into a workspace, then build and publish it, as `edp build` does with files.

    Parameters
    ----------
    workspace : path, optional
        The folder. Default: `EDP_WORKSPACE`, else the current one.
    settings : dict, optional
        As `--set`, for this call alone: `{"volatility.window": 125}` or `{"volatility": {"window": 125}}`.
    preset, full_refresh, force
        As `--preset`, `--full-refresh` and `--force`.
    **tables : DataFrame
        Named as the input tables: `prices`, `statements`, `yield_curve` and so on. Their rows are added to
        what the workspace holds, and replace those with the same key.

    Raises
    ------
    InputError
        A frame was refused. The message names its row, counted from 1.
    UsageError
        An unknown table, or a bad setting.
    EdpError
        The base of both, and any other failure. The published warehouse stays as it was.
    """
    # Imported here, as below, so that `edp --help` loads neither pandas nor DuckDB.
    from edp_warehouse.pipeline.frames import build_from_frames
    from edp_warehouse.workspace import Workspace

    build_from_frames(
        Workspace.locate(workspace), tables, settings, preset, full_refresh=full_refresh, force=force
    )


def connect(workspace: str | os.PathLike[str] | None = None) -> "DuckDBPyConnection":
    """Open a workspace's latest published build, read-only and with the UDFs registered."""
    from edp_warehouse.database.connection import open_warehouse
    from edp_warehouse.settings.limits import limits_of
    from edp_warehouse.workspace import Workspace

    with limits_of(Workspace.locate(workspace)):
        return open_warehouse(workspace)


def whatif(workspace: str | os.PathLike[str] | None, firm_id: str, /, **changes: float | str) -> "DataFrame":
    """A firm's latest results, and in the second row the same with some figures changed, as `edp whatif` gives them.

    A number is the new value: `total_liabilities=110e9`. A text may be a change too: `share_price="-30%"`.
    """
    from edp_warehouse.trial.changes import read_changes
    from edp_warehouse.trial.scoring import try_changes

    wanted = read_changes([f"{name}={value}" for name, value in changes.items()])
    with connect(workspace) as marts:
        return try_changes(marts, firm_id, wanted).df()
