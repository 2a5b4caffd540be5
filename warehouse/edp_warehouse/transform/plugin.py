"""The dbt-duckdb plugin: it opens the workspace and gives SQL the UDFs and the settings."""

import atexit
import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from duckdb import DuckDBPyConnection

import edp_udfs
from edp_udfs.precompile import load_in_background
from edp_warehouse.errors import EdpError
from edp_warehouse.project import has_team_models, is_synced
from edp_warehouse.settings.loading import load_settings
from edp_warehouse.settings.schema import Settings
from edp_warehouse.transform.exchange import Exchange
from edp_warehouse.transform.runner import BUILD_VARIABLE, CLOSE_VARIABLE, SETTINGS_VARIABLE, SHARDS_VARIABLE
from edp_warehouse.transform.sql_settings import set_settings_statement
from edp_warehouse.transform.state import attach_databases, fingerprint, limit_compaction
from edp_warehouse.workspace import Workspace


class _KeptSession:
    def __init__(self, cursor: DuckDBPyConnection) -> None:
        self._cursor = cursor

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cursor, name)

    def close(self) -> None:
        with suppress(duckdb.TransactionException):  # only a node that failed leaves one open
            self._cursor.rollback()


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        # The profile names no folder, so that dbt's parse of one workspace's project serves every other.
        project = Path(get_flags().PROFILES_DIR).resolve()
        owner = Workspace(project.parent.parent)
        is_copy = owner.dbt_project == project
        self._workspace = owner if is_copy else Workspace.locate()
        if handed_over := os.environ.get(SETTINGS_VARIABLE):
            # The `edp` command started dbt: it has resolved the settings and holds the lock.
            self._settings = Settings.model_validate_json(handed_over)
        else:
            self._settings = load_settings(self._workspace)
            self._lock = self._workspace.acquire_lock(self._settings.engine.lock_wait_seconds)
            atexit.register(self._lock.release)
            if is_copy and not is_synced(self._workspace):
                raise EdpError("This copy of the dbt project is out of date. Run `edp dbt-dir` to renew it.")
        # A team's model may leave a temporary table or a setting behind.
        self._keeps_sessions = bool(handed_over) and not has_team_models(self._workspace)
        self._kept = threading.local()
        self._shards = os.environ.get(SHARDS_VARIABLE)
        self._set_settings = set_settings_statement(
            self._settings, is_union=bool(self._shards), close_date=os.environ.get(CLOSE_VARIABLE)
        )

    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        engine = self._settings.engine
        config["temp_directory"] = str(self._workspace.empty_scratch("spill", engine.spill_folder))
        config["autoinstall_known_extensions"] = False
        # Without an `order by`, threads then write as they go, which is faster and needs less memory.
        config["preserve_insertion_order"] = False
        if engine.threads:
            config["threads"] = engine.threads
            edp_udfs.set_threads(engine.threads)
        if engine.memory_limit:
            config["memory_limit"] = engine.memory_limit
        else:
            # Taken only as it is used. One model then reuses another's pages instead of asking for fresh ones.
            config["block_allocator_memory"] = "2GB"

    def configure_connection(self, conn: DuckDBPyConnection) -> None:
        # Computed doubles are no short decimals, so trying this method on each of them is wasted.
        conn.execute("set disabled_compression_methods = 'alp'")
        edp_udfs.register(conn, internal=True)
        conn.execute(*self._set_settings)
        attach_databases(conn, self._workspace)
        limit_compaction(conn)
        conn.execute(
            "create table bound_settings as select getvariable('settings') as settings, ? as fingerprint",
            [fingerprint(conn, self._settings)],
        )
        if self._shards:
            Exchange(Path(self._shards)).link_results(conn)
        if os.environ.get(BUILD_VARIABLE):
            load_in_background()

    def modify_cursor(self, cursor: DuckDBPyConnection) -> Any:
        """dbt opens a session for each node. Setting one up takes longer than most of ours take to run."""
        if not hasattr(self._kept, "session"):
            cursor.execute("set variable settings = (select settings from memory.main.bound_settings)")
            if not self._keeps_sessions:
                return cursor
            self._kept.session = _KeptSession(cursor)
        return self._kept.session
