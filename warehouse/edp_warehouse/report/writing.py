"""Write the report's file."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from edp_warehouse.database import disk
from edp_warehouse.database.connection import open_warehouse
from edp_warehouse.database.file_state import log_of
from edp_warehouse.database.firm_lookup import find_firm
from edp_warehouse.errors import EdpError, UsageError
from edp_warehouse.report.document import firms_document, overview_document
from edp_warehouse.report.source import Source
from edp_warehouse.report.workbook import committee_sheets
from edp_warehouse.transform.earlier_marts import show_as_current
from edp_warehouse.workspace import Workspace
from edp_warehouse.xlsx_file import is_ours, write_sheets

_OTHER_FORMATS = (".xls", ".xlsm", ".ods", ".pdf", ".docx")


def write_report(
    workspace: Workspace,
    firm_ids: Sequence[str] = (),
    output: Path | None = None,
    language: str | None = None,
    peer_ids: Sequence[str] = (),
) -> Path:
    """Write the overview, or the pages of the named firms, and return the file's path.

    A name that ends in .xlsx gives a workbook. Without a language it takes the build's.
    """
    target = (output or workspace.report).expanduser().resolve()
    _check_target(workspace, target)
    if peer_ids and _is_workbook(target):
        raise UsageError("A workbook has no firm pages, and so no peers. Leave out --peer, or write HTML.")
    with open_warehouse(workspace.root) as marts:
        show_as_current(marts)
        firms = [find_firm(marts, firm_id) for firm_id in dict.fromkeys(firm_ids)]
        source = Source(marts, language, [find_firm(marts, firm_id)["firm_id"] for firm_id in peer_ids])
        if _is_workbook(target):
            sheets = committee_sheets(source, [firm["firm_id"] for firm in firms])
            _write_whole(target, lambda draft: write_sheets(sheets, draft))
        else:
            document = firms_document(source, firms) if firms else overview_document(source)
            # As bytes: Windows would change the line ends, and with them the scripts' hashes.
            _write_whole(target, lambda draft: draft.write_bytes(document.encode()))
    return target


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def _check_target(workspace: Workspace, target: Path) -> None:
    own_files = (workspace.warehouse, log_of(workspace.warehouse), workspace.settings_file)
    if target in {path.resolve() for path in own_files} or target.is_relative_to(workspace.private.resolve()):
        raise UsageError(f"{target} belongs to the warehouse. Name another file with --output.")
    if target.suffix.lower() in _OTHER_FORMATS:
        raise UsageError(f"A report cannot be written as {target.suffix}. End the name in .html or .xlsx.")
    if target.exists() and not _may_be_replaced(target):
        raise UsageError(f"{target} exists and is not a report. Name another file with --output.")


def _may_be_replaced(path: Path) -> bool:
    if not path.is_file():
        return False
    if _is_workbook(path):
        # The user's inputs are workbooks too.
        return path.stat().st_size == 0 or is_ours(path)
    with path.open("rb") as file:
        start = file.read(9).lower()
    return path.suffix.lower() in (".html", ".htm") or start in (b"", b"<!doctype")


def _write_whole(target: Path, write: Callable[[Path], object]) -> None:
    draft = target.with_name(f".edp-report-{os.getpid()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            write(draft)
            disk.sync(draft)
            disk.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise EdpError(f"{target} cannot be written: {error.strerror}.") from error
