"""Sheets that lack their table's main column, such as market caps without closes or income without debt.

Their numbers are stored one by one, so that they complete the rows of other sheets and do not replace them.
"""

import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.spec.reading import Batch, Precedence
from edp_ingest.spec.tables import FIGURES, TABLES
from edp_ingest.tables.layouts.columns import constant


def as_stored(batch: Batch) -> list[Batch]:
    table, rows = TABLES[batch.table], batch.rows
    if (
        table.name == "statements"
        and "total_liabilities" in rows.column_names
        and rows["total_liabilities"].null_count
    ):
        # A statement without its total never takes the place of one that has it.
        has_total = pc.is_valid(rows["total_liabilities"])
        return [
            Batch(table.name, rows.filter(has_total), batch.precedence),
            Batch(table.name, rows.filter(pc.invert(has_total)), Precedence.SIDE_NOTE),
        ]
    numbers = [column for column in table.figures if column in rows.column_names]
    if table.name not in FIGURES or table.required[-1] in rows.column_names or not numbers:
        return [batch]
    keys = rows.select([name for name in (*FIGURES[table.name].columns, "line") if name in rows.column_names])
    parts = (
        keys.append_column("figure", constant(column, len(rows)))
        .append_column("value", rows[column].cast(pa.float64()))
        .filter(pc.is_valid(rows[column]))
        for column in numbers
    )
    return [Batch(FIGURES[table.name].name, pa.concat_tables(parts), batch.precedence)]
