"""A folder of input files with a store beside it."""

import io

import pytest
import xlsxwriter

from edp_ingest.loading import forget, ingest
from edp_ingest.recognition import read_file
from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.options import IngestOptions
from edp_ingest.spec.tables import TABLES
from tests.support.product import read_store


class Desk:
    def __init__(self, root):
        self.folder, self.store = root / "in", root / "store.duckdb"
        self.folder.mkdir(parents=True)

    def write(self, name, content, encoding="utf-8"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    def load(self, *paths, firm=None, dry_run=False, **options):
        return ingest(
            self.store, paths or [self.folder], IngestOptions(**options), firm=firm, dry_run=dry_run
        )

    def add(self, name, content, **options):
        return self.load(self.write(name, content), **options)

    def forget(self, name):
        return forget(self.store, name)

    def rows(self, query):
        """Sorted rows with dates as text."""
        return [tuple(map(_plain, row)) for row in read_store(self.store, f"{query} order by all")]

    def everything(self):
        return {name: self.rows(f"from raw.{name}") for name in (*TABLES, "files", "findings")}

    def read(self, name, content, encoding="utf-8", **options):
        return read(self.write(name, content, encoding), **options)

    def refusal(self, name, content, encoding="utf-8", **options):
        with pytest.raises(IngestError) as refused:
            self.read(name, content, encoding, **options)
        return str(refused.value)


class Read:
    """What the readers make of a file, without the cost of a store."""

    def __init__(self, readings):
        self.readings = readings
        self.findings = [finding for reading in readings for finding in reading.findings]
        self.kinds = [(finding.kind, finding.line) for finding in self.findings]
        self.skipped = [reading.skipped for reading in readings if reading.skipped]
        self.batches = [batch for reading in readings for batch in reading.batches]

    def records(self, table):
        return [row for batch in self.batches if batch.table == table for row in batch.rows.to_pylist()]

    def values(self, table, columns):
        names = columns.split()
        rows = [tuple(_plain(row.get(name)) for name in names) for row in self.records(table)]
        return rows if len(names) > 1 else [value for (value,) in rows]


def read(path, firm=None, **options):
    return Read(list(read_file(path, IngestOptions(**options), firm)))


def _plain(value):
    return value.isoformat() if hasattr(value, "isoformat") else value


def workbook(**sheets):
    """The bytes of an xlsx file with these rows on each sheet."""
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title.replace("_", " "))
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return packed.getvalue()
