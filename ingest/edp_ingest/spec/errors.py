"""The one error that loading raises."""

from edp_ingest.spec.advice import Advice


class IngestError(Exception):
    """A load cannot go on. The message gives the file, the line, the cause and what settles it."""

    advice: Advice | None = None
    """A mapping under which the file would load."""


def refusal(file: str, line: int | None, cause: str) -> IngestError:
    """An error that points at a place in a file."""
    return IngestError(f"{file}: {cause}" if line is None else f"{file}, line {line}: {cause}")
