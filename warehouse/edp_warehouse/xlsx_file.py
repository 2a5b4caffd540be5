"""Tables as the sheets of an Excel workbook. What Excel would alter is written as text."""

import math
import tempfile
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
import xlsxwriter

from edp_warehouse.database.columns import ResultColumn, batches, result_columns
from edp_warehouse.errors import EdpError
from edp_warehouse.terminal.text_table import display_width

_MAX_ROWS = 1_048_575  # below the header
_MAX_COLUMNS = 16_384
_MAX_CHARACTERS = 32_767
_EXACT_DIGITS = 15
_AUTHOR = "EDP Warehouse"
DATE, TIMESTAMP = "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss"
_DATE_FORMATS = {"date": DATE, "timestamp": TIMESTAMP}
# In characters.
_WIDTHS = (7, 44)
_ROWS_MEASURED = 1000
_LINE_POINTS = 17
_MOST_LINES = 24
_A4 = 9
# The indent keeps a text off the number to its left.
_LEFT = {"align": "left", "indent": 1}
_HEADER = {"bold": True, "bg_color": "#15293D", "font_color": "#FFFFFF", "text_wrap": True, "valign": "top"}


class Column(NamedTuple):
    heading: str
    number_format: str = ""


class Formatted(NamedTuple):
    """A cell whose format is not its column's."""

    value: object
    number_format: str


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    # A sheet with a title is for reading: its long texts wrap, and it prints one page wide under that title.
    title: str = ""
    has_filter: bool = True


def write_xlsx(result: duckdb.DuckDBPyRelation, path: Path) -> None:
    """A query's result as a workbook of one sheet."""
    columns = result_columns(result)
    if len(columns) > _MAX_COLUMNS:
        raise _does_not_fit(f"{_MAX_COLUMNS:,} columns")
    values = [_value_sql(column) for column in columns]
    rows = [row for batch in batches(result.limit(_MAX_ROWS + 1), values) for row in batch]
    headings = [Column(column.name, _DATE_FORMATS.get(column.type.id, "")) for column in columns]
    write_sheets([Sheet("result", headings, rows)], path)


def write_sheets(sheets: Sequence[Sheet], path: Path) -> None:
    # Checked first: it takes a second to learn that there are too many, and minutes to write them.
    if any(len(sheet.rows) > _MAX_ROWS for sheet in sheets):
        raise _does_not_fit(f"{_MAX_ROWS:,} rows")
    with tempfile.TemporaryDirectory() as scratch, path.open("wb") as file:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        try:
            with xlsxwriter.Workbook(file, options) as book:
                book.set_properties({"author": _AUTHOR})
                for sheet in sheets:
                    _write_sheet(book, sheet)
        except xlsxwriter.exceptions.FileCreateError as error:
            raise EdpError(f"The workbook could not be written: {error}") from None


def is_ours(path: Path) -> bool:
    """Whether `write_sheets` made the workbook."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return f"<dc:creator>{_AUTHOR}<".encode() in properties.read(10_000)
    except (zipfile.BadZipFile, KeyError):
        return False


def _value_sql(column: ResultColumn) -> str:
    """Dates come as text, since Python would turn an infinite one into the year 9999."""
    is_native = (column.is_number and column.type.id != "bignum") or column.type.id == "boolean"
    return column.exact_sql if is_native else column.text_sql


def _write_sheet(book: Any, table: Sheet) -> None:
    @cache
    def styled(number_format: str) -> Any:
        return book.add_format({"num_format": number_format or "General", "valign": "top"})

    sheet = book.add_worksheet(table.name)
    widths = [_width(table, place) for place in range(len(table.columns))]
    _lay_out(sheet, table, widths)
    text = book.add_format(_LEFT | {"valign": "top", "text_wrap": bool(table.title)})
    over_text, over_figures = (book.add_format(_HEADER | side) for side in (_LEFT, {"align": "right"}))
    # The filter's buttons take the last line.
    headings = [column.heading for column in table.columns]
    sheet.set_row(0, _height(headings, widths) + _LINE_POINTS * table.has_filter)
    for place, column in enumerate(table.columns):
        _write_text(sheet, 0, place, column.heading, over_figures if column.number_format else over_text)
    for number, row in enumerate(table.rows, 1):
        if table.title:
            sheet.set_row(number, _height(row, widths))
        for place, (column, cell) in enumerate(zip(table.columns, row, strict=True)):
            value, number_format = cell if isinstance(cell, Formatted) else (cell, column.number_format)
            if value is None:
                continue
            if number_format in (DATE, TIMESTAMP) and (moment := _excel_moment(str(value))):
                sheet.write_datetime(number, place, moment, styled(number_format))
            elif isinstance(value, bool):
                sheet.write_boolean(number, place, value, styled(""))
            elif _is_excel_number(value):
                sheet.write_number(number, place, value, styled(number_format))
            else:
                _write_text(sheet, number, place, str(value), text)


def _lay_out(sheet: Any, table: Sheet, widths: list[int]) -> None:
    for place, width in enumerate(widths):
        # With room for the indent and the filter's button.
        sheet.set_column(place, place, width + 3)
    sheet.freeze_panes(1, 0)
    if table.has_filter:
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    if table.title:
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.3, right=0.3)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_header(f"&L&A&R{table.title.replace('&', '&&')}")
        sheet.set_footer("&R&P / &N")


def _width(table: Sheet, place: int) -> int:
    narrowest, widest = _WIDTHS
    heading, number_format = table.columns[place]
    cells = (_as_shown(row[place], number_format) for row in table.rows[:_ROWS_MEASURED])
    return min(widest, max(narrowest, *map(display_width, ["", *heading.split(), *cells])))


def _height(row: Sequence[Any], widths: list[int]) -> int:
    """Not every spreadsheet program makes a row as high as its wrapped texts."""
    texts = ((cell, width) for cell, width in zip(row, widths, strict=True) if isinstance(cell, str))
    n_lines = max((math.ceil(display_width(text) / width) for text, width in texts), default=1)
    return _LINE_POINTS * min(max(n_lines, 1), _MOST_LINES)


def _as_shown(cell: Any, number_format: str) -> str:
    """Near enough to measure. A number that is wider than its column shows as ###."""
    if isinstance(cell, Formatted):
        return _as_shown(*cell)
    if number_format in (DATE, TIMESTAMP):
        return number_format
    if isinstance(cell, float) and "#,##0" in number_format:
        return f"{cell:+,.0f}"
    return f"{cell:+,.2f}" if isinstance(cell, float) else str(cell)[: _WIDTHS[1]]


def _is_excel_number(value: object) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    return isinstance(value, int | Decimal) and len(str(value).replace(".", "").strip("-0")) <= _EXACT_DIGITS


def _excel_moment(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    # Excel's calendar is wrong or missing before this day.
    return moment if moment.date() >= date(1900, 3, 1) else None


def _write_text(sheet: Any, row: int, column: int, text: str, cell_format: Any) -> None:
    if len(text) > _MAX_CHARACTERS:
        raise _does_not_fit(f"{_MAX_CHARACTERS:,} characters in a cell")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a string into the sheet as XML; in pieces it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], cell_format)
    else:
        sheet.write_string(row, column, text, cell_format)


def _does_not_fit(limit: str) -> EdpError:
    return EdpError(f"The result has more than {limit}, Excel's limit. Narrow it, or write CSV or Parquet.")
