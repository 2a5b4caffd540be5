"""Which files the store holds, in which version, and what replacing or forgetting one does."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from edp_ingest.files.discovery import printable
from edp_ingest.spec.errors import refusal
from edp_ingest.spec.findings import Finding, shown
from edp_ingest.spec.mappings import READERS_REVISION, mapping_for
from edp_ingest.spec.options import IngestOptions
from edp_ingest.spec.reading import Reading
from edp_ingest.spec.tables import STORED
from edp_ingest.store.aliases import apply_aliases
from edp_ingest.store.figures import as_stored
from edp_ingest.store.opening import scalar
from edp_ingest.store.preview import preview
from edp_ingest.store.report import Counts, Fate, FileReport
from edp_ingest.store.rows import add_rows, among, remove_rows

_COMPLEMENTARY = ("firms", "bonds")


@dataclass(frozen=True)
class Version:
    """All that decides what a file is read as."""

    content_hash: str
    options_hash: str
    given_firm: str | None


class Ledger:
    """The store's files, within one transaction.

    Each version of each sheet or archive member has a `file_id` of its own, so that a row's line
    is always a line of the version that gave it.
    """

    def __init__(
        self, connection: DuckDBPyConnection, firm: str | None = None, *, is_dry_run: bool = False
    ) -> None:
        self._connection, self._firm, self.is_dry_run = connection, firm, is_dry_run
        self._last_id = scalar(connection, "select last_file_id from meta.counters")
        latest = connection.execute(
            """select path, content_hash, options_hash, max(given_firm) from loaded.files
            where not is_earlier_version group by all"""
        ).fetchall()
        self._versions = {path: Version(*version) for path, *version in latest}
        self._renamed: dict[str, str] = {}

    def paths(self) -> list[str]:
        rows = self._connection.execute("select distinct path from loaded.files order by path").fetchall()
        return [path for (path,) in rows]

    def places(self) -> list[str]:
        """Every loaded file and archive member, as a mapping's pattern sees it."""
        rows = self._connection.execute("select distinct path, name from loaded.files").fetchall()
        return [(Path(path).parent / re.sub(r" \[.*\]$", "", name)).as_posix() for path, name in rows]

    def version_of(self, path: Path) -> Version | None:
        return self._versions.get(printable(path))

    def record(
        self, path: Path, version: Version, readings: Iterable[Reading], options: IngestOptions
    ) -> list[FileReport]:
        """Store what was read from a file, in the place of what it gave before."""
        earlier_ids = self._ids(printable(path))
        # The same bytes under a corrected reader are no news, and must not outrank a later correction.
        ages = dict(
            self._connection.execute(
                f"""select name, file_id from loaded.files
                where {among(earlier_ids)} and content_hash = ? and readers_revision < {READERS_REVISION}""",
                [version.content_hash],
            ).fetchall()
        )
        reports = []
        for reading in readings:
            if reading.skipped is None:
                reports.append(self._add(path, version, reading, earlier_ids, ages.get(reading.name)))
            else:
                fate = Fate.PASSED_OVER if reading.is_skip_expected else Fate.SKIPPED
                reports.append(FileReport(reading.name, f"skipped: {reading.skipped}", fate, reading.advice))
        if earlier_ids:
            remove_all = mapping_for(options, path.as_posix()).missing_rows == "remove"
            self._retire(printable(path), version, earlier_ids, reports[-1], remove_all=remove_all)
        return reports

    def forget(self, path: str) -> FileReport:
        report = FileReport(Path(path).name, "forgotten")
        self._remove(self._ids(path), report)
        return report

    def _ids(self, path: str) -> list[int]:
        rows = self._connection.execute("select file_id from loaded.files where path = ?", [path]).fetchall()
        return [file_id for (file_id,) in rows]

    def _add(
        self, path: Path, version: Version, reading: Reading, earlier_ids: list[int], age: int | None
    ) -> FileReport:
        self._check_one_firm(reading)
        self._last_id = file_id = self._last_id + 1
        self._connection.execute(f"update meta.counters set last_file_id = {file_id}")
        now = datetime.now(UTC).replace(tzinfo=None)
        self._connection.execute(
            "insert into loaded.files values (?, ?, ?, ?, ?, ?, ?, ?, false, ?)",
            [
                *(file_id, printable(path), reading.name, now, reading.read_as),
                *(version.content_hash, version.options_hash),
                None if reading.own_firm is None else version.given_firm,
                READERS_REVISION,
            ],
        )
        report = FileReport(reading.name, reading.read_as, notes=reading.notes)
        report.preview = preview(reading) if self.is_dry_run else []
        batches = [part for batch in reading.batches for part in as_stored(batch)]
        for batch in sorted(batches, key=lambda batch: batch.table != "aliases"):
            outcome = add_rows(self._connection, batch, file_id, earlier_ids, age or file_id)
            counts = outcome.counts
            report.tables.setdefault(batch.table, Counts()).add(counts)
            if batch.table == "aliases" and (counts.added or counts.replaced or counts.unchanged):
                report.notes += apply_aliases(self._connection)
            told = report.notes if batch.table in _COMPLEMENTARY else report.warnings
            told += outcome.disagreements
            report.notes += outcome.renamings
        self._store_findings([(file_id, finding) for finding in reading.findings])
        report.tell(reading.findings)
        return report

    def _check_one_firm(self, reading: Reading) -> None:
        """`--firm` on a folder of downloads would pile many firms' rows on to one."""
        if self._firm is None or not reading.own_firm:
            return
        for batch in (batch for batch in reading.batches if batch.table != "aliases"):
            other = self._renamed.setdefault(batch.table, reading.own_firm)
            if other != reading.own_firm:
                cause = (
                    f"--firm {self._firm} would apply to the files of both {other} and "
                    f"{reading.own_firm}. Load one firm at a time, or list them in aliases.csv."
                )
                raise refusal(reading.name, None, cause)

    def _store_findings(self, findings: list[tuple[int, Finding]]) -> None:
        if findings:
            rows = [
                {
                    name: getattr(finding, name)
                    for name in ("severity", "kind", "firm_id", "line", "message", "code")
                }
                | {"date": finding.day, "file_id": file_id, "values": json.dumps(finding.values)}
                for file_id, finding in findings
            ]
            self._connection.register("found", pa.Table.from_pylist(rows))
            self._connection.execute("insert into loaded.findings by name from found")

    def _retire(
        self, path: str, version: Version, earlier_ids: list[int], report: FileReport, *, remove_all: bool
    ) -> None:
        """Deal with the rows of earlier versions that the new one did not replace."""
        connection = self._connection
        same_content = connection.execute(
            f"select file_id from loaded.files where {among(earlier_ids)} and content_hash = ?",
            [version.content_hash],
        ).fetchall()
        # The same bytes under new settings: what the old reading alone gave was a misreading.
        self._remove(earlier_ids if remove_all else [file_id for (file_id,) in same_content], report)
        left = connection.execute(
            " union all ".join(
                f"select file_id, '{name}', count(*), min(line) from loaded.{name} "
                f"where {among(earlier_ids)} group by file_id"
                for name in STORED
            )
            + " order by all"
        ).fetchall()
        holding = [file_id for file_id, *_ in left]
        self._remove([file_id for file_id in earlier_ids if file_id not in holding], report)
        connection.execute(f"delete from loaded.findings where {among(holding)}")
        connection.execute(
            f"""update loaded.files set is_earlier_version = true, name = name || ' (earlier version)'
            where {among(holding)} and not is_earlier_version"""
        )

        def lacking(table: str, count: int, line: int | None = None) -> Finding:
            return Finding(
                "rows_no_longer_in_file", shown(count=count, table=table, file=Path(path).name), line
            )

        self._store_findings([(file_id, lacking(*rows)) for file_id, *rows in left])
        totals: Counter[str] = Counter()
        for _, table, count, _ in left:
            totals[table] += count
        report.warnings += [lacking(table, count).message for table, count in totals.items()]

    def _remove(self, file_ids: list[int], report: FileReport) -> None:
        if not file_ids:
            return
        for table in STORED.values():
            counts = remove_rows(self._connection, table, file_ids)
            if counts.removed:
                report.tables.setdefault(table.name, Counts()).add(counts)
                if table.name == "aliases":
                    report.notes += apply_aliases(self._connection)
        for bookkeeping in ("findings", "files"):
            self._connection.execute(f"delete from loaded.{bookkeeping} where {among(file_ids)}")
