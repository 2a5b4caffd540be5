"""Making sure that each row of a batch has a key, and a key of its own."""

import math

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.spec.errors import refusal
from edp_ingest.spec.reading import Batch, Reading
from edp_ingest.spec.tables import TABLES, Table
from edp_ingest.tables.layouts.columns import Distinct, decoded, replaced, to_mask

_DENSE_KEYS_A_ROW = 16


def with_unique_keys(batch: Batch, reading: Reading, duplicates: str) -> Batch:
    """Leave out rows without a key and repeated rows, each with a finding; refuse rows that contradict."""
    table, rows = TABLES[batch.table], batch.rows
    for column in table.key:
        if column in table.required and rows[column].null_count:
            is_empty = pc.is_null(rows[column])
            if table.name == "exposures":
                _find_keyless_exposures(rows.filter(is_empty), batch.rows, reading, column)
            else:
                reading.flag("missing_key", rows["line"].filter(is_empty).to_numpy(), column=column)
            rows = rows.filter(pc.invert(is_empty))
    if len(rows) > 1:
        keys, span = _key_numbers(rows, [column for column in table.key if column in rows.column_names])
        if _has_repeats(keys, span):
            rows = _without_repeats(table, _completed(table, rows, keys, reading), keys, reading, duplicates)
    return Batch(batch.table, rows, batch.precedence)


def _find_keyless_exposures(keyless: pa.Table, tape: pa.Table, reading: Reading, column: str) -> None:
    """Each finding keeps its row's money, so that the book's totals can say how much they leave out."""
    tape_date = pc.max(decoded(tape["date"])).as_py()
    for row in keyless.to_pylist():
        kept = {name: str(row.get(name) or "") for name in ("currency", "portfolio")}
        if (amount := row.get("amount")) != 0:
            kept["amount"] = "" if amount is None else repr(amount)
            place = row["line"], row.get("firm_id"), row["date"] or tape_date
            reading.find("missing_key.exposure", *place, column=column, **kept)
        else:
            reading.find("missing_key", row["line"], column=column)


def _key_numbers(rows: pa.Table, columns: list[str]) -> tuple[np.ndarray, int]:
    """A number for each row's key, and a bound on those numbers."""
    coded = [_codes(rows[name]) for name in columns]
    span = math.prod(size for _, _, size in coded)
    keys: np.ndarray = np.zeros(len(rows), np.int32 if span < 2**30 else np.int64)
    for codes, lowest, size in coded:
        start = 0
        for chunk in codes.chunks:  # piece by piece stays in the processor's cache
            part = keys[start : start + len(chunk)]
            part *= size
            part += (pc.fill_null(chunk, -1) if chunk.null_count else chunk).to_numpy() - lowest
            start += len(chunk)
    return keys, span


def _codes(column: pa.ChunkedArray) -> tuple[pa.ChunkedArray, int, int]:
    """Integers that stand for the values, the lowest that they can be, and how many there can be."""
    if pa.types.is_date32(column.type) and not column.null_count:
        days = column.cast(pa.int32())
        bounds = pc.min_max(days).as_py()
        return days, bounds["min"], bounds["max"] - bounds["min"] + 1
    distinct = Distinct(column)
    return distinct.codes, -1, len(distinct.values) + 1


def _has_repeats(keys: np.ndarray, span: int) -> bool:
    if span <= _DENSE_KEYS_A_ROW * len(keys):  # as for a panel, where ticking off beats sorting
        seen = np.zeros(span, dtype=bool)
        seen[keys] = True
        return bool(np.count_nonzero(seen) < len(keys))
    return bool((np.diff(np.sort(keys)) == 0).any())


def _completed(table: Table, rows: pa.Table, keys: np.ndarray, reading: Reading) -> pa.Table:
    """Rows of one key that differ only in which cells are empty, each with the values of them all."""
    values = sorted(set(table.values) & set(rows.column_names))
    _, group, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    is_repeated = sizes[group] > 1
    if not values or not any(rows[name].filter(pa.array(is_repeated)).null_count for name in values):
        return rows
    repeated = pa.table({name: decoded(rows[name]) for name in values} | {"group": group}).filter(is_repeated)
    merged = repeated.group_by("group", use_threads=False).aggregate(
        [(name, how) for name in values for how in ("count_distinct", "first")]
    )
    for name in values:
        merged = merged.filter(pc.field(f"{name}_count_distinct") <= 1)
    places = pc.index_in(pa.array(group), merged["group"].combine_chunks())
    was_empty = np.zeros(len(rows), dtype=bool)
    for name in values:
        fill = merged[f"{name}_first"].take(places)
        was_empty |= to_mask(pc.and_(pc.is_null(rows[name]), pc.is_valid(fill)))
        rows = replaced(rows, name, pc.coalesce(decoded(rows[name]), fill))
    reading.flag("merged_rows", rows["line"].to_numpy()[was_empty])
    return rows


def _without_repeats(
    table: Table, rows: pa.Table, keys: np.ndarray, reading: Reading, duplicates: str
) -> pa.Table:
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    earlier, later = order[repeats], order[repeats + 1]
    lines = rows["line"].to_numpy()
    differs = np.zeros(len(repeats), dtype=bool)
    for name in set(table.values) & set(rows.column_names):
        one, other = decoded(rows[name].take(earlier)), decoded(rows[name].take(later))
        differs |= to_mask(pc.not_equal(one, other)) | to_mask(pc.xor(pc.is_null(one), pc.is_null(other)))
    if differs.any() and duplicates == "refuse":
        first = np.flatnonzero(differs)[later[differs].argmin()]
        row = rows.slice(later[first], 1).to_pylist()[0]
        key = ", ".join(f"{column} {row[column]}" for column in table.key if row.get(column) is not None)
        cause = (
            f"read as {table.name}, it has the same key ({key}) as line {lines[earlier[first]]}, "
            "with different values. Remove one, or set ingest.duplicates to first or last."
        )
        raise refusal(reading.name, int(lines[later[first]]), cause)
    dropped = earlier if duplicates == "last" else later
    reading.flag("repeated_row", np.sort(lines[dropped[~differs]]))
    reading.flag("conflicting_row", np.sort(lines[dropped[differs]]), kept=duplicates)
    is_kept = np.ones(len(rows), dtype=bool)
    is_kept[dropped] = False
    return rows.filter(pa.array(is_kept))
