"""Where a result goes, and in which format."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import duckdb

from edp_warehouse.database import disk
from edp_warehouse.database.parquet_file import write_parquet
from edp_warehouse.errors import UsageError
from edp_warehouse.publish.releases import is_in_release
from edp_warehouse.query.text_formats import csv_chunks, json_chunks, table_chunks
from edp_warehouse.workspace import Workspace

_TEXT_FORMATS = {"table": table_chunks, "csv": csv_chunks, "json": json_chunks}
_SUFFIXES = {".txt": "table", ".csv": "csv", ".json": "json", ".parquet": "parquet", ".xlsx": "xlsx"}


@dataclass(frozen=True)
class Output:
    format: str
    # None for stdout.
    path: Path | None

    @classmethod
    def choose(cls, format_name: str | None, path: Path | None, workspace: Workspace) -> Self:
        if path is None or str(path) == "-":
            if format_name and format_name not in _TEXT_FORMATS:
                raise UsageError(f"--format {format_name} needs --output FILE.")
            return cls(format_name or "table", None)
        _check_destination(path, workspace)
        if not (chosen := format_name or _SUFFIXES.get(path.suffix.lower())):
            raise UsageError(f"Give --format, or end the name {path.name} in one of {', '.join(_SUFFIXES)}.")
        return cls(chosen, path.resolve())

    def write(self, result: duckdb.DuckDBPyRelation) -> None:
        if self.path is None:
            _print(_TEXT_FORMATS[self.format](result))
            return
        # A query that fails halfway must not leave a file that looks whole, nor spoil yesterday's.
        with tempfile.TemporaryDirectory(prefix=".edp-sql-", dir=self.path.parent) as folder:
            draft = Path(folder, "result")
            self._write_file(result, draft)
            if self.path.exists():
                shutil.copymode(self.path, draft)
            disk.replace(draft, self.path)

    def _write_file(self, result: duckdb.DuckDBPyRelation, path: Path) -> None:
        if self.format == "parquet":
            write_parquet(result, path)
        elif self.format == "xlsx":
            from edp_warehouse.xlsx_file import write_xlsx

            write_xlsx(result, path)
        else:
            with path.open("w", encoding="utf-8", newline="") as file:
                file.writelines(_TEXT_FORMATS[self.format](result))


def _check_destination(path: Path, workspace: Workspace) -> None:
    resolved = path.resolve()
    is_database = any(
        name.lower().endswith((".duckdb", ".duckdb.wal")) for name in (path.name, resolved.name)
    )
    is_private = (
        resolved.is_relative_to(workspace.private.resolve()) or workspace.private.name in resolved.parts
    )
    if is_database or is_private or is_in_release(resolved) or resolved == workspace.settings_file:
        raise UsageError(f"--output {path} would write over a database or a workspace's own file.")
    if path.exists() and not path.is_file():
        raise UsageError(f"--output {path} is not a regular file. Leave it out to write to stdout.")
    if not resolved.parent.is_dir():
        raise UsageError(f"--output {path}: there is no folder {resolved.parent}.")


def _print(chunks: Iterable[str]) -> None:
    try:
        for chunk in chunks:
            sys.stdout.buffer.write(chunk.encode())
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
