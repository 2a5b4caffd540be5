"""Finding the settings that apply to a file."""

import hashlib
import json
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path
from typing import Any

from edp_ingest.parsing.text import fold
from edp_ingest.spec.options import FileMapping, IngestOptions, ReadingOptions

READERS_REVISION = 3
"""Raise this when a reader's output changes, so that unchanged files are read again."""

_OF_THE_FILE = {"encoding", "separator", "date_order", "decimal", "missing_rows", "skip"}
_OF_A_TABLE = {"table", "columns", "scale", "constants", "absolute", "wide", "adjustment_factor"}


def mappings_for(
    options: IngestOptions, location: str, sheet: str | None = None, labels: Collection[str] = ()
) -> list[FileMapping]:
    """The general options overlaid in order with every mapping that matches: once for each table they name.

    Mappings with one pattern may name several tables. Otherwise the last table named is the only one.
    """
    matching = [
        mapping
        for mapping in options.files
        if (mapping.sheet is None or _fold(mapping.sheet) == _fold(sheet or ""))
        and all(fold(label) in labels for label in mapping.having)
        and matches(mapping.pattern, location)
    ]
    naming = [mapping for mapping in matching if mapping.table]
    tables = dict.fromkeys(
        mapping.table
        for mapping in naming
        if (mapping.pattern, mapping.sheet) == (naming[-1].pattern, naming[-1].sheet)
    )
    return [_overlaid(options, matching, table) for table in tables or [None]]


def mapping_for(options: IngestOptions, location: str, sheet: str | None = None) -> FileMapping:
    """The settings for what is decided before any table is: whether to read a file, and how to decode it."""
    return mappings_for(options, location, sheet)[-1]


def _overlaid(options: IngestOptions, mappings: list[FileMapping], table: str | None) -> FileMapping:
    settings: dict[str, Any] = options.model_dump(include=set(ReadingOptions.model_fields))
    last_own = next((mapping for mapping in reversed(mappings) if mapping.table == table), None)
    for mapping in mappings:
        given = mapping.model_dump(exclude_unset=True, exclude_none=True)
        if mapping.table not in (None, table):
            is_sibling = last_own is not None and mapping.pattern == last_own.pattern
            kept = _OF_THE_FILE if is_sibling else given.keys() - _OF_A_TABLE
            given = {name: value for name, value in given.items() if name in kept}
        for name, value in given.items():
            settings[name] = settings.get(name, {}) | value if isinstance(value, dict) else value
    return FileMapping.model_construct(**{"pattern": "*", **settings})


def matches(pattern: str, location: str) -> bool:
    """Whether a pattern fits the end of a path. Only * and ? are special: file names have brackets."""
    wildcards = {"*": "[^/]*", "?": "[^/]"}
    expression = "".join(
        wildcards.get(letter, re.escape(letter)) for letter in _fold(pattern.replace("\\", "/"))
    )
    return (
        re.search(f"(?:^|/){expression}(?:\\.gz|\\.zip/.*)?$|(?:^|/){expression}/", _fold(location))
        is not None
    )


def options_hash(options: IngestOptions, path: Path, revision: int = READERS_REVISION) -> str:
    """A digest of the settings that can change how a file is read."""
    is_archive = path.suffix.lower() in (".zip", ".gz")
    relevant = [
        revision,
        options.model_dump(include=set(ReadingOptions.model_fields), exclude_defaults=True),
        *(
            mapping.model_dump(exclude_unset=True, exclude_none=True)
            for mapping in options.files
            if is_archive or matches(mapping.pattern, path.as_posix())
        ),
    ]
    return hashlib.sha256(json.dumps(relevant, sort_keys=True).encode()).hexdigest()[:16]


def _fold(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()
