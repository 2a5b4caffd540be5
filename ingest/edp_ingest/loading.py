"""Loading files into the store, and taking them out again."""

import difflib
import hashlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from edp_ingest.files.discovery import find_files, full_path, printable
from edp_ingest.recognition import read_file
from edp_ingest.spec.advice import Advice, pasteable
from edp_ingest.spec.errors import IngestError, refusal
from edp_ingest.spec.mappings import matches, options_hash
from edp_ingest.spec.options import IngestOptions
from edp_ingest.store.engine import connect
from edp_ingest.store.ledger import Ledger, Version
from edp_ingest.store.opening import bring_up_to_date, open_store, scalar, transaction
from edp_ingest.store.outdated import OUTDATED_FILES, outdated_findings
from edp_ingest.store.report import Fate, FileReport, IngestReport, in_brief
from edp_ingest.store.views import SIMILAR_IDS

_MOST_ERRORS = 10
_NAMED_IN_PROGRESS = 20


def ingest(
    store: Path,
    paths: Sequence[Path],
    options: IngestOptions,
    *,
    firm: str | None = None,
    dry_run: bool = False,
    progress: Callable[[str], None] | None = None,
) -> IngestReport:
    """Load files and folders in one transaction: all of them, or on an `IngestError` none.

    `firm` names the firm of files that do not, and is remembered for when they change.
    """
    files = find_files(paths)
    report = IngestReport(is_dry_run=dry_run)
    if progress and len(files) > _NAMED_IN_PROGRESS:
        progress(f"Reading {len(files):,} files")
        progress = None
    with _writing(store, dry_run=dry_run) as connection:
        ledger = Ledger(connection, firm, is_dry_run=dry_run)
        errors: list[IngestError] = []
        for path in files:
            try:
                report.files += _load(ledger, path, options, firm, progress)
            except IngestError as error:
                errors.append(error)  # and read on, so that one run shows every file that needs attention
        if errors:
            problems = in_brief([str(error) for error in errors])
            more = [f"and {len(problems) - _MOST_ERRORS:,} more"] * (len(problems) > _MOST_ERRORS)
            raise _nothing_loaded(
                [*problems[:_MOST_ERRORS], *more], [error.advice for error in errors if error.advice]
            )
        places = [*ledger.places(), *(path.as_posix() for path in files)]
        report.idle_patterns = [
            mapping.pattern
            for mapping in options.files
            if not mapping.skip and not any(matches(mapping.pattern, place) for place in places)
        ]
        if not report.has_loaded and any(file.fate is Fate.SKIPPED for file in report.files):
            raise _nothing_loaded(report.problems(), report.advice())
        if any(file.tables for file in report.files):
            similar = connection.execute(
                f"select distinct message from ({SIMILAR_IDS}) order by all"
            ).fetchall()
            report.doubts = [message for (message,) in similar[:_MOST_ERRORS]]
    return report


def _nothing_loaded(problems: list[str], advice: list[Advice]) -> IngestError:
    return IngestError("\n".join([*problems, "Nothing was loaded.", *filter(None, [pasteable(advice)])]))


def reread_outdated(store: Path, options: IngestOptions) -> IngestReport:
    """Read again the files whose reader has been corrected since, where they and their settings are as they were.

    The rows of the others stay, and `raw.findings` says which they are.
    """
    report = IngestReport()
    if not store.exists():
        return report
    with closing(open_store(store)) as connection:
        outdated = connection.execute(
            f"""select path, content_hash, options_hash, readers_revision {OUTDATED_FILES}
            and not is_earlier_version group by all order by min(file_id)"""
        ).fetchall()
        for name, content, settings, revision in outdated:
            path = Path(name)
            # Under other settings, such as a scale once given by --set, the same bytes mean other numbers.
            if settings != options_hash(options, path, revision) or not _holds(path, content):
                continue
            try:
                with transaction(connection):
                    report.files += _load(Ledger(connection), path, options, None, None)
            except IngestError as error:
                report.doubts.append(f"{error} Its rows stay as they were.")
        if scalar(connection, f"select count(*) {OUTDATED_FILES}"):
            left = connection.execute(
                f"""select distinct name from ({outdated_findings()}) join loaded.files using (file_id)
                where severity = 'warning' order by all"""
            ).fetchall()
            report.doubts += [
                f"{name}: its reader has been corrected, but the file is gone, has changed or has other settings. "
                "Load it again; marts.data_issues lists the rows that may be wrong."
                for (name,) in left
            ]
    return report


def _holds(path: Path, content_hash: str) -> bool:
    try:
        return _content_hash(path) == content_hash
    except OSError:
        return False


def forget(store: Path, file: str) -> IngestReport:
    """Take out every row that a file gave, by its path or, if that is unique, its name."""
    if not store.exists():
        raise IngestError(f"Cannot forget {file}: nothing has been loaded yet.")
    with _writing(store, dry_run=False) as connection:
        ledger = Ledger(connection)
        return IngestReport([ledger.forget(_loaded_path(ledger, file))])


@contextmanager
def _writing(store: Path, *, dry_run: bool) -> Iterator[DuckDBPyConnection]:
    if dry_run and not store.exists():
        connection = connect()
        bring_up_to_date(connection)
    else:
        connection = open_store(store)
    try:
        with closing(connection), transaction(connection, commit=not dry_run):
            connection.execute("set enable_progress_bar = false")
            yield connection
    except (duckdb.OperationalError, duckdb.FatalException) as error:
        raise IngestError(f"Cannot write the store {store}: {error}") from error


def _load(
    ledger: Ledger,
    path: Path,
    options: IngestOptions,
    firm: str | None,
    progress: Callable[[str], None] | None,
) -> list[FileReport]:
    try:
        size = path.stat().st_size
        if size > options.max_file_mb * 10**6:
            cause = f"it is larger than {options.max_file_mb:,} MB. Split it, or raise ingest.max_file_mb."
            raise refusal(printable(path.name), None, cause)
        before = ledger.version_of(path)
        firm = firm or (before.given_firm if before else None)
        settings = options_hash(options, path)
        with ThreadPoolExecutor(1) as pool:
            # A new file must be read whatever its hash, so the two go on side by side.
            hashing = pool.submit(_content_hash, path)
            if before and not ledger.is_dry_run and before == Version(hashing.result(), settings, firm):
                return [FileReport(printable(path.name), "unchanged since it was loaded")]
            if progress:
                progress(f"Reading {printable(path.name)}")
            rest = read_file(path, options, firm)
            readings = chain([next(rest)], rest)
            return ledger.record(path, Version(hashing.result(), settings, firm), readings, options)
    except OSError as error:
        raise refusal(printable(path), None, f"it cannot be read: {error.strerror or error}.") from error


def _content_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _loaded_path(ledger: Ledger, file: str) -> str:
    paths = ledger.paths()
    if (exact := printable(full_path(Path(file)))) in paths:
        return exact
    ending = Path(file).parts
    found = [path for path in paths if ending and Path(path).parts[-len(ending) :] == ending]
    if len(found) == 1:
        return found[0]
    if found:
        raise IngestError(f"Several loaded files are called {file}. Give one path of: {', '.join(found)}")
    near = difflib.get_close_matches(Path(file).name, sorted({Path(path).name for path in paths}), cutoff=0.5)
    raise IngestError(
        f"No loaded file is called {file}." + (f" Did you mean {', '.join(near)}?" if near else "")
    )
