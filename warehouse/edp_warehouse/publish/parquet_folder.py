"""Publish to a folder of Parquet releases, with a small DuckDB file of views on the live one."""

import glob
import os
import re
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pyarrow.parquet
from filelock import FileLock, Timeout

from edp_warehouse.database import disk
from edp_warehouse.database.file_state import attach_scratch, offline_connection
from edp_warehouse.database.parquet_file import write_parquet
from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.errors import EdpError
from edp_warehouse.history.merging import Copy
from edp_warehouse.publish.file_swap import swap_in
from edp_warehouse.publish.marts import Build, Mart
from edp_warehouse.publish.releases import Releases
from edp_warehouse.terminal import console

# Whoever opened the old views.duckdb a moment before it was replaced gets this long to plan a query.
_NOTICE_SECONDS = 1.0
_SWITCHING_SECONDS = 0.1
# A view reads the release that it was written for, until the pointer names a later one. DuckDB takes no
# subquery for a file's name, so the view lists the table in every release and keeps one; the others are not
# scanned. `describe` reads the pointer's first line while the query is planned, so a long query keeps its
# release. But views are planned one by one: during a switch they read it as the query starts, all but at once.
_VIEW = """
    create view {view} as
    select {columns}
    from read_parquet({pattern}, filename = '_edp_file', union_by_name = true, hive_partitioning = false)
    where _edp_file = (
        select coalesce(max(file), error({retired}))
        from glob({pattern}), read_text({pointer}), (describe from read_csv({pointer}, header = true))
        where file = {before} || greatest(
            case column_name when 'switching' then regexp_extract(content, '[0-9].*Z') else column_name end,
            {release}
        ) || {after}
    )
"""


def publish_folder(build: Build, folder: Path) -> str:
    """Return a line that says what was published."""
    releases = Releases(folder)
    releases.claim()
    try:
        # Two workspaces may be pointed at one folder.
        with FileLock(releases.private / "lock", timeout=0):
            build.admit_to(_marts_in(releases), str(folder))
            with disk.scratch_folder(releases.private / "draft") as draft:
                n_rows = sum(_write(build, mart, draft / _file_of(mart)) for mart in build.marts)
                release = releases.add(draft)
            _switch(build.marts, releases, release)
            releases.prune()
    except Timeout:
        raise EdpError(f"Another publish to {folder} is running. Try again when it has finished.") from None
    return f"Published {len(build.marts)} tables, {n_rows:,} rows, to {release}. Open {releases.views}."


def _marts_in(releases: Releases) -> Copy:
    release = releases.latest()
    return {
        path.stem: f"read_parquet({literal(glob.escape(str(path)))}, hive_partitioning = false)"
        for path in (release.glob("marts/*.parquet") if release else ())
    }


def _file_of(mart: Mart) -> Path:
    def safe(name: str) -> str:
        return re.sub(r"[^\w-]", lambda match: f"%{ord(match[0]):02X}", name)

    return Path(safe(mart.schema), f"{safe(mart.name)}.parquet")


def _write(build: Build, mart: Mart, path: Path) -> int:
    path.parent.mkdir(exist_ok=True)
    write_parquet(build.connection.sql(f"from {mart.source}"), path)
    disk.sync(path)
    disk.sync(path.parent)
    with path.open("rb") as file:
        written = int(pyarrow.parquet.read_metadata(file).num_rows)
    if written != (built := build.count_rows(mart)):
        raise EdpError(f"{mart} has {built:,} rows, but its file has {written:,}. Nothing was published.")
    return written


def _switch(marts: list[Mart], releases: Releases, release: Path) -> None:
    """New connections first, then those that are open. After any step each reader has a whole release."""
    has_followers = releases.pointer.exists()
    if not has_followers:
        releases.point_to(release)
    try:
        _replace_views(marts, releases, release)
    except disk.FileInUseError:
        if not has_followers:
            raise
        console.warn(f"{releases.views} is in use. It shows the new build, but no new table or column.")
    releases.make_current(release)
    if has_followers:
        time.sleep(_NOTICE_SECONDS)
        releases.announce_switch()
        time.sleep(_SWITCHING_SECONDS)
        releases.point_to(release)
    if releases.drop_old_links():
        console.warn(f"The folder has a new layout. Programs that have {releases.views} open must reopen it.")


def _replace_views(marts: list[Mart], releases: Releases, release: Path) -> None:
    # Written elsewhere, as DuckDB cannot write a database under a folder with a question mark in its name.
    with (
        tempfile.TemporaryDirectory() as scratch,
        disk.scratch_folder(releases.private / "landing") as landing,
    ):
        staged = Path(scratch, "staged.duckdb")
        with offline_connection() as connection:
            attach_scratch(connection, staged, "views")
            connection.execute("use views; begin")
            for mart in marts:
                written = connection.read_parquet(
                    glob.escape(str(release / _file_of(mart))), hive_partitioning=False
                )
                types = dict(zip(written.columns, map(str, written.types), strict=True))
                connection.execute(";".join(_view_statements(mart, types, releases, release)))
            connection.execute("commit; checkpoint")
        swap_in(staged, releases.views, landing)


def _view_statements(mart: Mart, types: dict[str, str], releases: Releases, release: Path) -> Iterator[str]:
    view = identifier(mart.schema, mart.name)
    before, after = f"{releases.all}{os.sep}", f"{os.sep}{_file_of(mart)}"
    yield f"create schema if not exists {identifier(mart.schema)}"
    yield _VIEW.format(
        view=view,
        # Another release may hold other columns, or a wider type.
        columns=", ".join(
            f"cast({identifier(name)} as {types[name]}) as {identifier(name)}" for name in types
        ),
        pattern=literal(f"{glob.escape(before)}[0-9]*Z{after}"),
        pointer=literal(glob.escape(str(releases.pointer))),
        before=literal(before),
        release=literal(release.name),
        after=literal(after),
        retired=literal(f"The live release has no table {mart}. Reopen {releases.views.name}."),
    )
    if mart.comment:
        yield f"comment on view {view} is {literal(mart.comment)}"
    for column in mart.columns:
        if column.comment:
            yield f"comment on column {view}.{identifier(column.name)} is {literal(column.comment)}"
