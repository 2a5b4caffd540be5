"""Aligned tables for the terminal."""

import unicodedata
from collections.abc import Container, Sequence


def text_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], right_aligned: Container[int] = ()
) -> str:
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(display_width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])

    def pad(column: int, cell: str) -> str:
        padding = " " * (widths[column] - display_width(cell))
        return padding + cell if column in right_aligned else cell + padding

    return "\n".join("  ".join(pad(*item) for item in enumerate(row)).rstrip() for row in cells)


def printable(cell: str) -> str:
    """Control characters in users' text must not drive the terminal."""
    return "".join(repr(char)[1:-1] if unicodedata.category(char) == "Cc" else char for char in cell)


def display_width(cell: str) -> int:
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in cell)
