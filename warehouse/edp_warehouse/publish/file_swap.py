"""Replacing a published DuckDB file in one step, without losing what analysts made in it."""

import os
import shutil
from pathlib import Path

import duckdb

from edp_warehouse.database import disk
from edp_warehouse.database.file_state import (
    FileState,
    attach_read_only,
    attach_scratch,
    log_of,
    offline_connection,
)
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.errors import EdpError
from edp_warehouse.publish.carry_over import CarryOver, carry_over
from edp_warehouse.publish.inventory import read_inventory, record_published
from edp_warehouse.publish.kept_files import KeptFiles
from edp_warehouse.terminal import console

_UNREADABLE = CarryOver(shortfall="DuckDB could not read it")


def swap_in(staged: Path, target: Path, landing: Path) -> None:
    """Make `staged`, which lies in a scratch folder, the file `target`.

    `landing` is a scratch folder on the target's file system, and may be the same one.
    """
    kept_files = KeptFiles(target)
    kept_files.undo_interrupted()
    # The guard's shared lock keeps writers out from the look at the old file until the rename.
    with offline_connection() as guard:
        state = attach_read_only(guard, target, "old")
        if state is FileState.STRAY_LOG:
            kept_files.keep_stray_log()
            state = attach_read_only(guard, target, "old")
        is_held = state is FileState.HELD_BY_WRITER
        if kept_files.review() or is_held:
            _renew_identity(staged)
        result = _finish(staged, target, _result_at_a_glance(guard, state))
        ready = Path(shutil.move(staged, landing / "ready.duckdb"))
        disk.sync(ready)
        if target.exists():
            shutil.copymode(target, ready)
        if os.name == "nt":
            guard.close()  # our own handle would block the rename
        kept = None
        if is_held or result.shortfall or log_of(target).exists():
            kept = kept_files.keep(held_by_writer=is_held, only_if_changed=is_held and not result.shortfall)
        try:
            disk.replace(ready, target)
        except (EdpError, OSError):
            if kept:
                kept_files.put_back(kept)
            raise
    disk.sync(target.parent)
    if result.carried:
        console.progress(f"Carried over into the new {target.name}: {', '.join(map(str, result.carried))}")
    if is_held:
        console.warn(
            f"A program has the old {target.name} open for writing. What it writes from now on goes to "
            f"{kept}. Close it, and open the new file read-only."
        )
    if result.shortfall:
        console.warn(f"The old {target.name} is kept as {kept}, because {result.shortfall}.")
    elif kept and not is_held:
        kept_files.discard(kept)


def _result_at_a_glance(guard: duckdb.DuckDBPyConnection, state: FileState) -> CarryOver | None:
    """The outcome where it takes no copy of the old file to know it."""
    if state is FileState.ABSENT:
        return CarryOver()
    if state is FileState.HELD_BY_WRITER:
        return None
    if state is not FileState.READABLE:
        return _UNREADABLE
    try:
        return None if read_inventory(guard, "old").analysts else CarryOver()
    except duckdb.Error:
        return _UNREADABLE


def _finish(staged: Path, target: Path, known: CarryOver | None) -> CarryOver:
    with offline_connection() as connection:
        connection.execute("set max_vacuum_tasks = 0")  # compacting a copy would be done again for every copy
        # Under the name that readers will see, which an analyst's definitions may mention.
        attach_scratch(connection, staged, target.stem)
        record_published(connection, target.stem)
        result = known or carry_over(connection, target, target.stem, staged.parent)
        # Closing would checkpoint too, but says nothing when the disk is full.
        connection.execute(f"checkpoint {identifier(target.stem)}")
    return result


def _renew_identity(staged: Path) -> None:
    """Rewrite the file as a new database.

    A writer of a replaced file still puts its log beside the published name. DuckDB refuses a log of another
    database, but all copies of one file are the same database to it, and it might replay the log onto ours.
    """
    renewed = staged.with_name("renewed.duckdb")
    with offline_connection() as connection:
        connection.execute(f"attach {literal(staged)} as source (read_only)")
        attach_scratch(connection, renewed, "renewed")
        connection.execute("copy from database source to renewed")
        connection.execute("checkpoint renewed")
    renewed.replace(staged)
