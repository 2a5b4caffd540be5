"""The layout of a published folder, the switch between its releases, and their pruning.

releases/ID/SCHEMA/TABLE.parquet   appears whole, and never changes
current                            a link to the live release, or a copy of it where there are no links
views.duckdb
.edp-releases/ID/files.json        the files that we wrote in a release
.edp-releases/live.csv             the live release's ID, which open connections to the views follow
"""

import json
import os
import re
import shutil
import time
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

from edp_warehouse.database import disk
from edp_warehouse.errors import EdpError, UsageError

_GRACE_SECONDS = 3600
_RELEASE_ID = re.compile(r"(\d+)-\d{8}T\d{6}Z")


class Releases:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.views = folder / "views.duckdb"
        self.current = folder / "current"
        self.all = folder / "releases"
        self.private = folder / ".edp-releases"
        self.pointer = self.private / "live.csv"
        # Version 0.1 led its views to a release through trees of links, which began here.
        self._old_link = self.private / "live"

    def claim(self) -> None:
        """Make the folder ours, unless something else already has one of our names."""
        if self.folder.exists() and not self.folder.is_dir():
            raise UsageError(f"{self.folder} is a file. --to takes a folder or a postgresql:// URL.")
        if "\\" in self.folder.as_posix():
            raise UsageError(
                f"DuckDB cannot open a file under {self.folder}: it reads a backslash as a slash."
            )
        for path in (self.current, self.views):
            if os.path.lexists(path) and not self.private.is_dir():
                raise EdpError(f"{path} was not written by `edp publish`. Move it, or name another folder.")
        self.private.mkdir(parents=True, exist_ok=True)
        if stranger := self._stranger_in_current():
            raise EdpError(f"{stranger} was not written by `edp publish`. Move it, or name another folder.")

    def latest(self) -> Path | None:
        return next((self.all / name for name in reversed(self._ids()) if (self.all / name).is_dir()), None)

    def add(self, draft: Path) -> Path:
        """Move a finished folder of tables among the releases."""
        if self._old_link.is_symlink() and not self.pointer.exists():
            # That version wrote a release in place, so a kill may have left half of one.
            for name in self._ids():
                if _number(name) > _number(self._old_link.readlink().name):
                    self._delete(name)
        number = max(map(_number, self._ids()), default=0) + 1
        release = self.all / f"{number:06}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
        files = [file.relative_to(draft).as_posix() for file in draft.rglob("*.parquet")]
        (self.private / release.name).mkdir()
        (self.private / release.name / "files.json").write_text(json.dumps(files))
        self.all.mkdir(exist_ok=True)
        disk.replace(draft, release)
        disk.sync(self.all)
        return release

    def announce_switch(self) -> None:
        self._write_pointer("switching", self.pointer.read_text().split()[-1])

    def point_to(self, release: Path) -> None:
        self._write_pointer(release.name)

    def make_current(self, release: Path) -> None:
        with disk.scratch_folder(self.private / "switching") as scratch:
            pending = scratch / "next"
            try:
                # Relative, so that it holds wherever the folder is mounted.
                pending.symlink_to(release.relative_to(self.folder), target_is_directory=True)
            except (OSError, NotImplementedError):
                shutil.copytree(release, pending, copy_function=_link_or_copy)
            # Only a link can be renamed over a link, and on Windows not even that.
            is_one_step = pending.is_symlink() and self.current.is_symlink() and os.name != "nt"
            if os.path.lexists(self.current) and not is_one_step:
                disk.replace(self.current, scratch / "previous")
            disk.replace(pending, self.current)
        disk.sync(self.folder)

    def drop_old_links(self) -> bool:
        """Remove what version 0.1 kept in the private folder. Return whether there was any."""
        records = [self.private / name for name in self._ids()]
        paths = [record / name for record in records for name in ("clock", "live", "tables")]
        paths += [self.private / "next", self.private / "views.sha256", self._old_link]
        present = [path for path in paths if os.path.lexists(path)]
        for path in present:
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()
        return bool(present)

    def prune(self) -> None:
        """Delete the releases that no query can reasonably still be reading. The last two always stay."""
        for name, successor in pairwise(self._ids()[:-1]):
            if time.time() - (self.private / successor).stat().st_mtime > _GRACE_SECONDS:
                self._delete(name)

    def _write_pointer(self, *lines: str) -> None:
        pending = self.pointer.with_suffix(".next")
        pending.write_text("".join(f"{line}\n" for line in lines))
        disk.sync(pending)
        disk.replace(pending, self.pointer)

    def _stranger_in_current(self) -> Path | None:
        """What would be lost by replacing `current`."""
        if self.current.is_symlink():
            target = self.folder / self.current.readlink()
            return None if target.parent in (self.all, self._old_link) else self.current
        if self.current.is_file():
            return self.current
        ours = {self.current / file for name in self._ids() for file in self._files(name)}
        return next((path for path in self.current.rglob("*") if path.is_file() and path not in ours), None)

    def _ids(self) -> list[str]:
        names = (path.name for path in self.private.iterdir())
        return sorted(filter(_RELEASE_ID.fullmatch, names), key=_number)

    def _files(self, name: str) -> list[str]:
        try:
            return list(json.loads((self.private / name / "files.json").read_text()))
        except (FileNotFoundError, ValueError):  # killed before the release appeared
            return []

    def _delete(self, name: str) -> None:
        files = [self.all / name / file for file in self._files(name)]
        with suppress(PermissionError):  # Windows has a file open, and the next publish tries again
            for file in files:
                file.unlink(missing_ok=True)
            for folder in (*{file.parent for file in files}, self.all / name):
                with suppress(OSError):  # gone, or it holds someone else's file
                    folder.rmdir()
            shutil.rmtree(self.private / name)


def is_in_release(path: Path) -> bool:
    """Whether a resolved path lies inside a published release, or in the copy of one named `current`."""
    return any(
        (Releases(folder.parent.parent).private / folder.name).is_dir()
        or (folder.name == "current" and Releases(folder.parent).private.is_dir())
        for folder in path.parents
    )


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def _number(release_id: str) -> int:
    return int(release_id.partition("-")[0])
