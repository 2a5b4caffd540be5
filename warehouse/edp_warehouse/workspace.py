"""Where a workspace keeps its files, and who may write them."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from edp_warehouse.errors import EdpError, UsageError

if TYPE_CHECKING:
    from filelock import BaseFileLock

WORKSPACE_VARIABLE = "EDP_WORKSPACE"


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def locate(cls, folder: str | os.PathLike[str] | None = None, default: str = ".") -> Self:
        """The named folder, else `EDP_WORKSPACE`, else the default."""
        root = Path(folder or os.environ.get(WORKSPACE_VARIABLE) or default).expanduser().resolve()
        if root.exists() and not root.is_dir():
            raise UsageError(f"The workspace {root} is a file; it must be a folder.")
        return cls(root)

    @property
    def settings_file(self) -> Path:
        return self.root / "edp.toml"

    @property
    def team_models(self) -> Path:
        return self.root / "models"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def report(self) -> Path:
        return self.root / "report.html"

    @property
    def private(self) -> Path:
        return self.root / ".edp"

    @property
    def store(self) -> Path:
        """The loaded inputs and dbt's private layers."""
        return self.private / "store.duckdb"

    @property
    def built_marts(self) -> Path:
        """The marts as dbt left them. They have a file to themselves so that publishing is a file copy."""
        return self.private / "built.duckdb"

    @property
    def draft(self) -> Path:
        """That copy, while a build is still making it."""
        return self.private / "draft"

    @property
    def dbt_project(self) -> Path:
        return self.private / "dbt"

    @property
    def dbt_parse(self) -> Path:
        """dbt's manifest, as every run saves it for the next."""
        return self.dbt_project / "target" / "partial_parse.msgpack"

    def read_note(self, name: str) -> str:
        """A line that one command leaves for the next; empty if there is none."""
        note = self.private / name
        return note.read_text() if note.exists() else ""

    def write_note(self, name: str, text: str) -> None:
        pending = self.private / f"{name}.next"
        pending.write_text(text)
        pending.replace(self.private / name)

    def empty_scratch(self, name: str, parent: str | None = None) -> Path:
        """A path for the lock holder's temporary files, cleared of what a killed run left there.

        The parent, by default the private folder, may be shared with other workspaces.
        """
        folder = self.root / Path(parent or self.private).expanduser()
        folder.mkdir(parents=True, exist_ok=True)
        own = folder / f"{name}-{hashlib.sha256(bytes(self.root)).hexdigest()[:12]}"
        shutil.rmtree(own, ignore_errors=True)
        return own

    def acquire_lock(self, wait_seconds: float = 0) -> "BaseFileLock":
        """Become the one writer. The system frees the lock when the process ends, even by a kill."""
        from filelock import FileLock, Timeout

        self.private.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.private / "lock", thread_local=False)
        try:
            lock.acquire(timeout=wait_seconds)
        except Timeout:
            raise EdpError(
                f"Another build, load or publish is already running in {self.root}. Try again when it "
                "has finished, or wait for it with the setting engine.lock_wait_seconds."
            ) from None
        return lock

    @contextmanager
    def locked(self, wait_seconds: float = 0) -> Iterator[None]:
        lock = self.acquire_lock(wait_seconds)
        try:
            yield
        finally:
            lock.release()
