"""What a load did, for people."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum, auto

from edp_ingest.spec.advice import Advice, pasteable
from edp_ingest.spec.findings import Finding

_FINDINGS_SHOWN = 3
_LISTED_ONE_BY_ONE, _PREVIEWED_ONE_BY_ONE = 5, 100


class Fate(Enum):
    LOADED = auto()
    """Now, or before and unchanged since."""
    SKIPPED = auto()
    PASSED_OVER = auto()
    """Skipped as anyone would expect, as a PDF is."""


@dataclass
class Counts:
    """What became of one file's rows in one table."""

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    outranked: int = 0
    removed: int = 0
    restored: int = 0

    def add(self, other: "Counts") -> None:
        for name, count in vars(other).items():
            setattr(self, name, getattr(self, name) + count)

    def __str__(self) -> str:
        return ", ".join(f"{count:,} {name}" for name, count in vars(self).items() if count) or "no rows"


@dataclass
class FileReport:
    name: str
    summary: str
    fate: Fate = Fate.LOADED
    advice: Advice | None = None
    tables: dict[str, Counts] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    preview: list[str] = field(default_factory=list)

    def tell(self, findings: list[Finding]) -> None:
        """Add the first few findings: serious ones as warnings, the rest as notes."""
        serious = [finding for finding in findings if finding.severity != "info"]
        minor = [finding for finding in findings if finding.severity == "info"]
        for told, group in ((self.warnings, serious), (self.notes, minor)):
            for finding in group[:_FINDINGS_SHOWN]:
                told.append(f"line {finding.line}: {finding.message}" if finding.line else finding.message)
            if len(group) > _FINDINGS_SHOWN:
                told.append(f"and {len(group) - _FINDINGS_SHOWN:,} more, listed in marts.data_issues")


@dataclass
class IngestReport:
    files: list[FileReport] = field(default_factory=list)
    is_dry_run: bool = False
    idle_patterns: list[str] = field(default_factory=list)
    """Of mappings that match no file: if one is mistyped, its scales were not applied."""
    doubts: list[str] = field(default_factory=list)
    """Warnings about the store as a whole."""

    @property
    def has_loaded(self) -> bool:
        return any(file.fate is Fate.LOADED for file in self.files)

    def lines(self) -> list[str]:
        """What each file was taken for and what was done with it. Many of a kind share a line."""
        kinds: dict[str, list[FileReport]] = defaultdict(list)
        for file in self.files:
            if file.fate is not Fate.SKIPPED:
                kinds[re.sub(r"(?<=filing) of \w+|(?<=companyfacts) of .*(?= \()", "", file.summary)].append(
                    file
                )
        lines, most = [], _PREVIEWED_ONE_BY_ONE if self.is_dry_run else _LISTED_ONE_BY_ONE
        for summary, files in kinds.items():
            for file in files if len(files) <= most else [_summed(summary, files)]:
                counts = "".join(f"; {table}: {counts}" for table, counts in file.tables.items())
                lines.append(f"{file.name}: {file.summary}{counts}")
                lines.extend(f"  {note}" for note in (*file.notes, *file.preview))
        if self.is_dry_run:
            lines.append("Dry run: nothing was stored.")
        return lines

    def totals(self) -> dict[str, Counts]:
        """What became of the rows of all the files, by table."""
        return _summed("", self.files).tables if self.files else {}

    def problems(self) -> list[str]:
        skips = [f"{file.name}: {file.summary}" for file in self.files if file.fate is Fate.SKIPPED]
        own = [f"{file.name}: {warning}" for file in self.files for warning in file.warnings]
        idle = [
            f"The pattern {pattern!r} in [[ingest.files]] matches no file." for pattern in self.idle_patterns
        ]
        return [*in_brief([*own, *skips]), *in_brief(self.doubts), *idle]

    def advice(self) -> list[Advice]:
        return [file.advice for file in self.files if file.advice]

    def warnings(self) -> list[str]:
        return [*self.problems(), *filter(None, [pasteable(self.advice())])]


def in_brief(messages: list[str]) -> list[str]:
    """Of many messages that differ only in their file, firm or figures, the first and a count of the rest."""
    alike: dict[str, list[str]] = defaultdict(list)
    for message in messages:
        alike[_likeness(message.partition(": ")[2] or message)].append(message)
    return [
        line
        for first, *rest in alike.values()
        for line in (
            [first, *rest]
            if len(rest) < _LISTED_ONE_BY_ONE
            else [f"{first} (and {len(rest):,} more like it)"]
        )
    ]


def _likeness(message: str) -> str:
    return re.sub(r"'[^']*'|\S*[\d.]\S+|\d|\b[A-Z]+\b", "", message)


def _summed(summary: str, files: list[FileReport]) -> FileReport:
    total = FileReport(f"{len(files):,} files ({files[0].name} to {files[-1].name})", summary)
    total.preview = files[0].preview and [f"in {files[0].name}:", *files[0].preview]
    notes: dict[str, list[str]] = defaultdict(list)
    for file in files:
        for table, counts in file.tables.items():
            total.tables.setdefault(table, Counts()).add(counts)
        for note in file.notes:
            notes[_likeness(note)].append(note)
    total.notes = [
        f"{first}{f' (and {len(rest):,} more like it)' if rest else ''}"
        for first, *rest in sorted(notes.values(), key=len, reverse=True)[:_LISTED_ONE_BY_ONE]
    ]
    return total
