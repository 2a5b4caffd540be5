"""How a file was understood, for a dry run."""

import pyarrow as pa

from edp_ingest.spec.reading import Batch, Reading
from edp_ingest.spec.tables import TABLES

_ROWS_SHOWN, _FIELDS_SHOWN, _LONGEST_CELL = 5, 40, 40


def preview(reading: Reading) -> list[str]:
    lines = []
    origins = dict(reading.origins)
    for batch in (batch for batch in reading.batches if len(batch.rows)):
        lines.append(f"{batch.table}:")
        own = origins.pop(batch.table, None) or origins.pop("", {})
        lines += [f"  {name.partition('+')[0]} <- {origin}" for name, origin in own.items()][:_FIELDS_SHOWN]
        if batch.table in ("prices", "statements", "exposures") and not _has_currency(batch.rows):
            lines.append("  no currency is stated, so amounts are in the firm's")
        lines += [f"  {row}" for row in _first_rows(batch)]
    return lines


def _has_currency(rows: pa.Table) -> bool:
    return "currency" in rows.column_names and rows["currency"].null_count < len(rows)


def _first_rows(batch: Batch) -> list[str]:
    rows: pa.Table = batch.rows.slice(0, _ROWS_SHOWN)
    filled = [name for name in rows.column_names if rows[name].null_count < len(rows)]
    names = [name for name in ("line", *TABLES[batch.table].columns) if name in filled]
    columns = [[name, *map(_shown, rows[name].to_pylist())] for name in names]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    return ["  ".join(cells) for cells in zip(*padded, strict=True)]


def _shown(value: object) -> str:
    text = f"{value:,.15g}" if isinstance(value, float) else "" if value is None else str(value)
    return "".join(letter if letter.isprintable() else " " for letter in text[:_LONGEST_CELL])
