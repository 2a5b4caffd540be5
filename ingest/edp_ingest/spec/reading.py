"""What a reader hands to the store."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum
from typing import Any

import numpy as np
import pyarrow as pa

from edp_ingest.spec.advice import Advice
from edp_ingest.spec.findings import Finding, shown
from edp_ingest.spec.tables import TABLES

Record = dict[str, Any]

_LINES_LISTED = 20


class Precedence(IntEnum):
    """Whose row wins when sources share a key. Among equals, the one loaded last does."""

    SIDE_NOTE = -4
    CODE_LIST = -3
    SUMMARY = -2
    OFFICIAL = -1
    USUAL = 0


@dataclass
class Batch:
    """Typed rows of one input table: any of its columns, and `line`."""

    table: str
    rows: pa.Table
    precedence: Precedence = Precedence.USUAL


@dataclass
class Reading:
    """All that came of one file, sheet or archive member."""

    name: str
    read_as: str = ""
    batches: list[Batch] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    skipped: str | None = None
    """Why nothing was read."""
    is_skip_expected: bool = False
    advice: Advice | None = None
    """A mapping under which it would not be skipped."""
    own_firm: str | None = None
    """What the file would have called its firm, had `--firm` not named it."""
    origins: dict[str, dict[str, str]] = field(default_factory=dict)
    """By table and column, where it was read from and in what unit. A public source's are under no table."""

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Take back the notes and findings of a step that raises."""
        notes, findings = len(self.notes), len(self.findings)
        try:
            yield
        except Exception:
            del self.notes[notes:], self.findings[findings:]
            raise

    def find(
        self,
        code: str,
        line: int | None = None,
        firm_id: str | None = None,
        day: date | None = None,
        /,
        **values: object,
    ) -> None:
        """Add a finding. Its code and the names of its values are in findings.toml."""
        self.findings.append(Finding(code, shown(**values), line, firm_id, day))

    def flag(self, code: str, lines: Sequence[int] | np.ndarray, /, **values: object) -> None:
        """One finding for each of a few lines; for many, one that counts them."""
        if len(lines) > _LINES_LISTED:
            self.find(code, int(lines[0]), **values, such_rows=len(lines), last_line=str(lines[-1]))
        else:
            for line in lines:
                self.find(code, int(line), **values)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def records_batch(table: str, records: list[Record], precedence: Precedence = Precedence.USUAL) -> Batch:
    """A batch from rows built in Python. Keys that are no column of the table are dropped."""
    types = {"double": pa.float64(), "date": pa.date32(), "boolean": pa.bool_()}
    columns = [(name, types.get(kind.sql_type, pa.string())) for name, kind in TABLES[table].columns.items()]
    return Batch(
        table, pa.Table.from_pylist(records, pa.schema([*columns, ("line", pa.int64())])), precedence
    )
