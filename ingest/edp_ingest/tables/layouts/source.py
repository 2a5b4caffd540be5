"""A sheet, with all that is known about it while it is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from edp_ingest.files.archives import Document
from edp_ingest.files.sheet import MemorySheet, Sheet, Value
from edp_ingest.spec.advice import Advice
from edp_ingest.spec.errors import IngestError, refusal
from edp_ingest.spec.options import FileMapping
from edp_ingest.spec.reading import Reading
from edp_ingest.tables.layouts.vendors import Vendor

Line = tuple[int, Sequence[Value]]


@dataclass
class Source:
    document: Document
    sheet: Sheet
    mapping: FileMapping
    given_firm: str | None
    reading: Reading
    vendor: Vendor | None = None
    feeds: dict[str, FileMapping] = field(default_factory=dict)
    """Each table that is read from the sheet, with its mapping."""
    is_reshaped: bool = False
    completes_others: bool = False
    """Whether any figure will do, because it may complete the rows of another sheet."""
    places: dict[str, str] = field(default_factory=dict)
    """Where in the file each label of a rearranged sheet stands."""

    def refuse(self, line: int | None, cause: str) -> IngestError:
        return refusal(self.reading.name, line, cause)

    def advice(self, settings: dict[str, Any], labels: list[str], reasons: list[str]) -> Advice:
        return Advice(self.document.file_name, self.sheet.title, settings, labels, reasons)

    def rearranged(self, titles: Sequence[Line], header: Line, rows: Sequence[Line]) -> Self:
        """This source with a plain table for its sheet. Each row keeps the line that it came from."""
        sheet = MemorySheet([*titles, header, *rows], title=self.sheet.title)
        sheet.separator = self.sheet.separator
        sheet.header_position = len(MemorySheet(list(titles)).head)
        return replace(self, sheet=sheet, is_reshaped=True)
