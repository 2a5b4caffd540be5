"""Closes that their source has already adjusted for splits."""

import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.spec.reading import Record
from edp_ingest.tables.layouts.columns import constant
from edp_ingest.tables.layouts.source import Source


def adjustment(source: Source, rows: pa.Table, *, has_splits: bool, has_dividends: bool) -> Record:
    """The columns that say how far the closes are adjusted, so that the splits can be multiplied back."""
    last_day = pc.max(rows["date"]).as_py()
    if source.mapping.split_adjusted is False or last_day is None:
        return {}
    # The build warns where the splits table cannot undo this; only it sees all the files.
    what = "splits and dividends" if has_dividends else "splits"
    advice = "" if has_splits else "; list its splits in splits.csv, or market caps before them are wrong"
    source.reading.note(f"closes taken as adjusted for {what} up to {last_day}{advice}")
    return {"split_adjusted_through": last_day, "is_dividend_adjusted": has_dividends}


def mark_adjusted(source: Source, rows: pa.Table, *, has_dividends: bool) -> pa.Table:
    """The rows of a file that does not list its splits, with those columns."""
    for name, value in adjustment(source, rows, has_splits=False, has_dividends=has_dividends).items():
        rows = rows.append_column(name, constant(value, len(rows)))
    return rows
