"""One run of `edp fetch`: download what is new, source by source, and load it."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from edp_ingest import loading
from edp_ingest.files.discovery import find_files
from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.options import FileMapping, IngestOptions
from edp_ingest.store.opening import open_store
from edp_ingest.store.report import IngestReport
from edp_warehouse.errors import UsageError
from edp_warehouse.fetch.downloads import FOLDER, Downloads, Job
from edp_warehouse.fetch.errors import (
    FetchError,
    MissingKeyError,
    PassingError,
    SecondClassError,
    SourceError,
    UnknownFirmError,
)
from edp_warehouse.fetch.firms import firm_id, sources_for
from edp_warehouse.fetch.services import FIRM_SOURCES, RATE_SOURCES
from edp_warehouse.fetch.share_units import check_share_units
from edp_warehouse.settings.schema import Settings
from edp_warehouse.terminal import console
from edp_warehouse.workspace import Workspace

_FAILURES_IN_A_ROW = 3
"""After so many firms, the source is taken to be down."""


@dataclass
class Outcome:
    report: IngestReport = field(default_factory=IngestReport)
    failures: list[str] = field(default_factory=list)
    served: set[str] = field(default_factory=set)
    unknown: set[str] = field(default_factory=set)
    second_classes: set[str] = field(default_factory=set)


def fetch(
    workspace: Workspace,
    settings: Settings,
    names: Sequence[str],
    chosen: tuple[str, ...],
    start: date | None,
) -> Outcome:
    """Fetch the named firms, or else those fetched before. The caller holds the workspace lock."""
    downloads, outcome = Downloads(workspace.root), Outcome()
    followed, options = downloads.recall("firms"), downloads.recall("options")
    new = set(map(firm_id, names)) - followed.keys()
    wanted = _wanted(followed, names, chosen)
    if not wanted:
        raise UsageError(
            "Name the firms, as in `edp fetch 7203 6758` or `edp fetch AAPL F`. They are remembered."
        )
    if start:
        options["from"] = start.isoformat()
    job = Job(
        downloads, settings.fetch, date.today(), date.fromisoformat(options["from"]) if options else None
    )
    downloads.remember()  # first, so that a bare `edp fetch` resumes this one
    try:
        for source in (source for source in (*FIRM_SOURCES, *RATE_SOURCES) if source in wanted):
            try:
                _from_source(source, job, wanted[source], outcome)
            except (SourceError, FetchError) as error:
                # J-Quants has statements too, if less detailed ones.
                if isinstance(error, MissingKeyError) and source == "edinet" and not chosen:
                    console.warn(f"edinet is left out, so debt is not split by term: {error}")
                else:
                    outcome.failures.append(f"{source}: {error}")
        for firm in ((new & outcome.unknown) - outcome.served) | outcome.second_classes:
            del followed[firm]
        outcome.failures += check_share_units(job, wanted, new)
    finally:
        downloads.remember()
    _forget_discarded(workspace, downloads, outcome)
    _load(workspace, settings, downloads.folder, outcome)
    return outcome


def stop_following(workspace: Workspace, names: Sequence[str]) -> None:
    downloads = Downloads(workspace.root)
    followed = downloads.recall("firms")
    for firm in dict.fromkeys(map(firm_id, names)):
        if followed.pop(firm, None) is None:
            raise UsageError(
                f"{firm} is not among the firms that are fetched: {', '.join(followed) or 'none'}."
            )
    downloads.remember()


def _wanted(
    followed: dict[str, list[str]], names: Sequence[str], chosen: tuple[str, ...]
) -> dict[str, list[str]]:
    """The firms to ask each source for. Named firms are added to those followed."""
    named = {firm: sources_for(firm, chosen) for firm in map(firm_id, names)}
    for firm, sources in named.items():
        followed[firm] = list(dict.fromkeys([*followed.get(firm, ()), *sources]))
    wanted: dict[str, list[str]] = {source: [] for source in chosen if source in RATE_SOURCES}
    for firm, sources in (named or followed).items():
        for source in (source for source in sources if not chosen or source in chosen):
            wanted.setdefault(source, []).append(firm)
    return wanted


def _from_source(source: str, job: Job, firms: list[str], outcome: Outcome) -> None:
    if source in RATE_SOURCES:
        console.progress(f"Fetching yields from {source}")
        RATE_SOURCES[source](job)
        return
    fetch_firm: Callable[[str], None] = FIRM_SOURCES[source](job).fetch
    failures_in_a_row = 0
    for firm in firms:
        if firm in outcome.second_classes or (
            source == "edinet" and firm in outcome.unknown - outcome.served
        ):
            continue
        console.progress(f"Fetching {firm} from {source}")
        try:
            fetch_firm(firm)
        except FetchError as error:
            outcome.failures.append(f"{firm} from {source}: {error}")
            if isinstance(error, UnknownFirmError):
                outcome.unknown.add(firm)
            if isinstance(error, SecondClassError):
                outcome.second_classes.add(firm)
            if isinstance(error, PassingError):
                failures_in_a_row += 1
                if error.is_rate_limit or failures_in_a_row == _FAILURES_IN_A_ROW:
                    raise SourceError("it is not asked again in this run. Try later") from None
        else:
            outcome.served.add(firm)
            failures_in_a_row = 0
        job.downloads.remember()


def _forget_discarded(workspace: Workspace, downloads: Downloads, outcome: Outcome) -> None:
    discarded = downloads.recall("discarded")
    if not discarded:
        return
    with closing(open_store(workspace.store)) as store:
        loaded = store.execute("select distinct path from raw.files order by path").fetchall()
    for (path,) in loaded:
        # By its ending, since the workspace may have moved.
        if Path(path).as_posix().rpartition(f"/{FOLDER}/")[2] in discarded:
            outcome.report.files += loading.forget(workspace.store, path).files
    discarded.clear()
    downloads.remember()


def _load(workspace: Workspace, settings: Settings, folder: Path, outcome: Outcome) -> None:
    """Load all that is not yet in the store, which includes what an interrupted run left."""
    # The user's settings describe the user's files, unless a mapping names this folder.
    own = [mapping for mapping in settings.ingest.files if mapping.pattern.startswith(f"{FOLDER}/")]
    yahoo = FileMapping(pattern=f"{FOLDER}/yahoo/*", firm_from_name=True)
    # A download takes the place of the last one, so that what its source took back does not linger.
    options = IngestOptions(missing_rows="remove", files=[yahoo, *own])
    files = find_files([folder])
    try:
        outcome.report.files += loading.ingest(workspace.store, files, options).files
    except IngestError:
        for file in files:  # one by one, so that a bad file holds back no other
            try:
                outcome.report.files += loading.ingest(workspace.store, [file], options).files
            except IngestError as error:
                outcome.failures.append(
                    f"{file.parent.relative_to(workspace.root)}/{str(error).splitlines()[0]}"
                )
