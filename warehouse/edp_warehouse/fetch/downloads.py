"""The workspace's `downloads` folder, and what is remembered of it between runs."""

import json
import os
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from edp_warehouse.errors import EdpError
from edp_warehouse.fetch.errors import FetchError
from edp_warehouse.settings.fetch_section import Fetch

FOLDER = "downloads"
_USUAL_YEARS = 5
_MOST_LINES_LOST = 5  # a source may take back a few days, such as holidays listed by mistake


class Downloads:
    def __init__(self, workspace: Path) -> None:
        self.folder = workspace / FOLDER
        # Hidden, so that it is no input; and here, so that deleting the folder starts afresh.
        self._memory_file = self.folder / ".memory.json"
        try:
            self._memory = json.loads(self._memory_file.read_bytes()) if self._memory_file.exists() else {}
        except ValueError:
            raise EdpError(f"{self._memory_file} is damaged. Delete it, and name the firms again.") from None

    def recall(self, topic: str) -> dict[str, Any]:
        """What is known of a topic. Changes to it last once `remember` is called."""
        return self._memory.setdefault(topic, {})

    def remember(self) -> None:
        self.save(self._memory_file.name, json.dumps(self._memory, indent=1).encode())

    def read(self, name: str) -> bytes | None:
        path = self.folder / name
        return path.read_bytes() if path.exists() else None

    def save(self, name: str, content: bytes) -> None:
        """Write the file whole or not at all."""
        if self.read(name) == content:
            return
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = self.folder / ".partial"
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)

    def renew(self, name: str, table: bytes) -> None:
        """Save a table in the place of its last download, unless that would lose much of it."""
        had, has = len((self.read(name) or b"").splitlines()), len(table.splitlines())
        if has < had - _MOST_LINES_LOST:
            raise FetchError(
                f"its answer has {has:,} lines, and {FOLDER}/{name} has {had:,}, so that is kept. "
                "If the shorter one is right, delete the file"
            )
        self.save(name, table)

    def discard(self, name: str) -> None:
        """Delete a file. Its rows leave the store with the next load."""
        path = self.folder / name
        if path.exists():
            self.recall("discarded")[name] = True
            self.remember()
            path.unlink()


@dataclass(frozen=True)
class Job:
    """What every source needs to know of a run."""

    downloads: Downloads
    settings: Fetch
    today: date
    start: date | None
    """The first day wanted, if the user has named one."""

    @property
    def first_day(self) -> date:
        return self.start or date(self.today.year - _USUAL_YEARS, 1, 1)
