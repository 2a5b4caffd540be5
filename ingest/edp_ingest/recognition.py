"""Working out what a file is, and reading it as that."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from edp_ingest.files.archives import Document, Format, Unpacker, format_of
from edp_ingest.files.delimited import DelimitedSheet
from edp_ingest.files.discovery import printable
from edp_ingest.files.encoding import as_utf8
from edp_ingest.files.records import ParquetSheet, looks_like_json, parse_json, records_sheet
from edp_ingest.files.sheet import Sheet, check_width
from edp_ingest.files.workbook import read_sheets
from edp_ingest.parsing.text import fold
from edp_ingest.sources import SHEET_READERS, sec_companyfacts, sec_workbook
from edp_ingest.sources.edinet.report import read_xbrl
from edp_ingest.spec.errors import refusal
from edp_ingest.spec.mappings import mapping_for, mappings_for
from edp_ingest.spec.options import FileMapping, IngestOptions
from edp_ingest.spec.reading import Reading
from edp_ingest.tables.choice import NoFitError, read_own_table
from edp_ingest.tables.diagnosis import explain_misfit
from edp_ingest.tables.keys import with_unique_keys
from edp_ingest.tables.layouts.headers import is_known
from edp_ingest.tables.layouts.source import Source

_SKIPPED_BY_MAPPING = "a mapping in [[ingest.files]] says to skip it"


def read_file(path: Path, options: IngestOptions, firm: str | None) -> Iterator[Reading]:
    """One reading for the file, or for each of its sheets or members."""
    document = Document(path, printable(path.name), printable(path.as_posix()), printable(path.name))
    with tempfile.TemporaryDirectory(prefix="edp-") as scratch:
        reader = _Reader(document, options, firm, Path(scratch))
        is_empty = True
        for reading in reader.read(document, depth=0):
            is_empty = False
            yield reading
        if is_empty:
            yield Reading(document.name, skipped="it holds nothing to read")


class _Reader:
    def __init__(self, outermost: Document, options: IngestOptions, firm: str | None, scratch: Path) -> None:
        self._options, self._firm, self._scratch = options, firm, scratch
        self._unpacker = Unpacker(outermost, scratch, options)

    def read(self, document: Document, depth: int) -> Iterator[Reading]:
        try:
            yield from self._read(document, depth)
        except (OSError, UnicodeError, pa.ArrowInvalid) as error:
            raise refusal(document.name, None, f"it cannot be read ({error}).") from error

    def _read(self, document: Document, depth: int) -> Iterator[Reading]:
        mapping = mapping_for(self._options, document.location)
        if mapping.skip:
            yield _passed_over(document.name, _SKIPPED_BY_MAPPING)
            return
        kind = format_of(document)
        if kind in (Format.GZIP, Format.ZIP):
            for member in self._unpacker.members(document, kind, depth):
                yield from self.read(member, depth + 1)
        elif kind is Format.WORKBOOK:
            yield from self._read_workbook(document)
        elif kind is Format.PARQUET:
            yield self._read_sheet(document, ParquetSheet(document), Reading(document.name), "Parquet")
        elif kind is Format.XBRL:
            document.check_fits_in_memory(document.path.stat().st_size, self._options)
            yield read_xbrl(document)
        elif kind is Format.TEXT or mapping.table:
            yield self._read_text(document, mapping)
        else:
            yield _passed_over(document.name, f"{document.suffix} is not a format that we read")

    def _read_workbook(self, document: Document) -> Iterator[Reading]:
        filing = sec_workbook.Filing()
        for title, is_hidden, load in read_sheets(document, self._options):
            mapping = mapping_for(self._options, document.location, title)
            name = f"{document.name} [{title}]"
            if mapping.skip:
                yield _passed_over(name, _SKIPPED_BY_MAPPING)
            elif is_hidden and mapping.sheet is None:
                yield Reading(
                    name, skipped="it is hidden. To load it, name it as `sheet` in [[ingest.files]]."
                )
            elif sheet := (load() if mapping.table else filing.part(load())):
                yield self._read_sheet(document, sheet, Reading(name), "workbook")
            else:
                yield _passed_over(name, "it is no main statement of the filing")

    def _read_text(self, document: Document, mapping: FileMapping) -> Reading:
        reading = Reading(document.name)
        text = as_utf8(document, mapping.encoding, self._scratch)
        if text is None:
            if document.suffix in (".csv", ".tsv", ".json", ".jsonl"):
                raise refusal(
                    document.name, None, "it is not text, despite its name. It may be damaged; get it again."
                )
            return _passed_over(document.name, "it is not text")
        if not looks_like_json(document, text):
            sheet = DelimitedSheet(
                document.name, text, mapping.separator, is_known, self._options.max_columns
            )
            separated = (
                ""
                if sheet.separator == ","
                else f", separated by {sheet.separator!r}".replace("'\\t'", "tabs")
            )
            return self._read_sheet(document, sheet, reading, text.encoding + separated)
        document.check_fits_in_memory(text.path.stat().st_size, self._options)
        values = parse_json(document, text)
        if len(values) == 1 and sec_companyfacts.recognise(values[0][1]):
            sec_companyfacts.read(values[0][1], reading, mapping.constants.get("firm_id"), self._firm)
            return reading
        if records := records_sheet(document, values):
            return self._read_sheet(document, records, reading, f"JSON, {text.encoding}")
        return Reading(document.name, skipped="it holds no list of records")

    def _read_sheet(self, document: Document, sheet: Sheet, reading: Reading, form: str) -> Reading:
        for row in sheet.head:
            check_width(reading.name, row.line, len(row.cells), self._options.max_columns)
        labels = {fold(cell) for row in sheet.head[:20] for cell in row.cells[:300] if len(cell) < 100}
        mappings = mappings_for(self._options, document.location, sheet.title, labels)
        if mappings[-1].skip:
            return _passed_over(reading.name, _SKIPPED_BY_MAPPING)
        feeds = {mapping.table: mapping for mapping in mappings if mapping.table}
        for mapping in mappings:
            done = len(reading.batches)
            _read_table(Source(document, sheet, mapping, self._firm, reading, feeds=feeds))
            reading.batches[done:] = [
                with_unique_keys(batch, reading, mapping.duplicates) for batch in reading.batches[done:]
            ]
        reading.read_as = f"{reading.read_as} ({form})"
        return reading


def _read_table(source: Source) -> None:
    mapping = source.mapping
    # A mapping that only says whose prices these are leaves a download what it is.
    is_mapped = mapping.table and (
        mapping.columns or mapping.wide or mapping.scale or set(mapping.constants) != {"firm_id"}
    )
    if is_mapped or not source.sheet.head or not any(read(source) for read in SHEET_READERS):
        try:
            read_own_table(source)
        except NoFitError as misfit:
            explain_misfit(source, misfit)


def _passed_over(name: str, why: str) -> Reading:
    return Reading(name, skipped=why, is_skip_expected=True)
