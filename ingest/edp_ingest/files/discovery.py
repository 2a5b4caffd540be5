"""The files that a list of paths stands for."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from edp_ingest.spec.errors import IngestError

# The folder may be the workspace itself.
_NOT_INPUT_NAMES = (
    "edp.toml",
    "warehouse.duckdb",
    "report.html",
    "suspected_splits.csv",
    "thumbs.db",
    "desktop.ini",
    "__macosx",
)
_NOT_INPUT_ENDINGS = (".sql", ".yml", ".yaml", ".duckdb", ".duckdb.wal", ".kept")


def find_files(paths: Sequence[Path]) -> list[Path]:
    """Each file once, in the order given; a folder's files in the order of their names."""
    found: dict[Path, None] = {}
    for path in paths:
        if path.is_dir():
            found |= dict.fromkeys(_walk(path.resolve(), set()))
        elif path.is_file():
            found[full_path(path)] = None
        else:
            raise IngestError(f"{path}: there is no such file or folder.")
    return list(found)


def full_path(file: Path) -> Path:
    """Absolute, but a link keeps its own name, which may say what it holds."""
    return file.parent.resolve() / file.name


def printable(path: Path | str) -> str:
    """A path as valid Unicode. Unpacking a Japanese zip on Linux leaves names that are not."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def is_passed_over(name: str) -> bool:
    """Hidden entries, Office's lock files and the workspace's own files."""
    name = name.lower()
    return name.startswith((".", "~$")) or name in _NOT_INPUT_NAMES or name.endswith(_NOT_INPUT_ENDINGS)


def name_order(name: str) -> list[tuple[str, int]]:
    """Sorts v2 before v10, and prices.csv before `prices (1).csv` and prices_fix.csv."""
    stem, _, suffix = name.rpartition(".") if "." in name else (name, "", "")
    pieces = re.findall(r"([^0-9]*)([0-9]{0,30})", stem.casefold())
    return [*((text, int(digits or -1)) for text, digits in pieces), (suffix, 0), (name, 0)]


def _walk(folder: Path, visited: set[Path]) -> Iterator[Path]:
    visited.add(folder)
    try:
        names = os.listdir(folder)  # noqa: PTH208 - the names are what is sorted and filtered
    except OSError as error:
        raise IngestError(f"{folder}: it cannot be read: {error.strerror}.") from error
    for name in sorted((name for name in names if not is_passed_over(name)), key=name_order):
        path = folder / name
        if path.is_dir():
            if path.resolve() not in visited:  # a link may lead back up
                yield from _walk(path.resolve(), visited)
        elif path.is_file() or not path.exists():  # a broken link is reported when it is read
            yield path
