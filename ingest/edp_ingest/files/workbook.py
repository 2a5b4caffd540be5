"""Excel workbooks: a table on each sheet."""

import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date
from functools import partial
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from edp_ingest.files.archives import Document
from edp_ingest.files.cell_formats import CellFormats, Extent, shown
from edp_ingest.files.sheet import MemorySheet, Value
from edp_ingest.spec.errors import refusal
from edp_ingest.spec.options import IngestOptions

_MOST_CELLS = 100_000_000
_ANY_SPARSENESS_UP_TO, _MOST_CELLS_A_VALUE = 3_000_000, 20
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, EOFError, KeyError, RuntimeError)


def read_sheets(
    document: Document, options: IngestOptions
) -> Iterator[tuple[str, bool, Callable[[], MemorySheet]]]:
    """The title of each worksheet, whether it is hidden, and what reads it."""
    formats = CellFormats()

    def load(title: str) -> MemorySheet:
        _check_extent(document, title, formats.extents.get(title, Extent()))
        with _refusing_damage(document):
            return MemorySheet(
                _rows(workbook.get_sheet_by_name(title), formats.cells.get(title, {})), title=title
            )

    with ExitStack() as stack:
        with _refusing_damage(document):
            if zipfile.is_zipfile(document.path):
                with zipfile.ZipFile(document.path) as archive:
                    document.check_fits_in_memory(
                        sum(entry.file_size for entry in archive.infolist()), options
                    )
                    formats.read_xlsx(archive)
            else:
                document.check_fits_in_memory(document.path.stat().st_size, options)
                formats.read_xls(document.path)
            file = stack.enter_context(document.path.open("rb"))
            workbook = stack.enter_context(CalamineWorkbook.from_filelike(file))
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                yield about.name, about.visible != SheetVisibleEnum.Visible, partial(load, about.name)


def _check_extent(document: Document, title: str, extent: Extent) -> None:
    """Calamine fills the whole rectangle, at some 50 bytes a cell."""
    area = extent.height * extent.width
    if area > _MOST_CELLS or area > max(_ANY_SPARSENESS_UP_TO, _MOST_CELLS_A_VALUE * extent.filled):
        cause = (
            f"sheet {title} reaches row {extent.height:,} and column {extent.width:,}, with {extent.filled:,} "
            "cells filled. Clear its stray cells, or save it as CSV."
        )
        raise refusal(document.name, None, cause)


@contextmanager
def _refusing_damage(document: Document) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in calamine's Rust comes as an exception of a class that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        cause = f"it cannot be read as a workbook ({error}). Save it again, without a password."
        raise refusal(document.name, None, cause) from error


def _rows(sheet: CalamineSheet, formats: dict[tuple[int, int], str]) -> list[tuple[int, Sequence[Value]]]:
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), number_format in formats.items():
        if row < len(rows) and column < len(rows[row]) and isinstance(value := rows[row][column], float):
            rows[row][column] = shown(value, number_format)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        # A firm or a date that is merged down a block of rows belongs to each of them.
        if left == right and top < len(rows) and left < len(rows[top]):
            for below in rows[top + 1 : bottom + 1]:
                below[left] = rows[top][left]
    return list(enumerate(rows, 1))


def _cell(value: object) -> Value:
    if isinstance(value, str | float):
        return value
    if type(value) is int:
        return float(value)
    return value.isoformat()[:10] if isinstance(value, date) else str(value)
