"""Header-only input files to fill in."""

from pathlib import Path

from edp_ingest.spec.tables import TABLES


def write_templates(folder: Path) -> list[Path]:
    """Write a CSV header for each input table that has no file yet, and return the new files."""
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for table in TABLES.values():
        path = folder / f"{table.name}.csv"
        try:
            with path.open("x", encoding="utf-8", newline="") as file:
                file.write(",".join(table.input_columns) + "\n")
        except FileExistsError:
            continue
        written.append(path)
    return written
