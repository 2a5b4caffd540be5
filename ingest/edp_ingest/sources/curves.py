"""What the government yield sources share: a date column, and a column of percentages for each tenor."""

import pyarrow.compute as pc

from edp_ingest.parsing.units import parse_tenor
from edp_ingest.spec.reading import Batch, Precedence
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.columns import constant
from edp_ingest.tables.layouts.fields import read_fields
from edp_ingest.tables.layouts.headers import Header
from edp_ingest.tables.layouts.number_columns import Field
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.wide import melt


def read_curve(
    source: Source,
    header: Header,
    date_index: int,
    tenors: dict[int, float],
    currency: str,
    *,
    precedence: Precedence = Precedence.USUAL,
    is_monthly: bool = False,
) -> None:
    """`is_monthly` marks a month's averages, which are known only once it has ended."""
    date_name = "period_end" if is_monthly else "date"  # under which 2024-01 counts as a date
    fields = {date_name: Field(date_index, Kind.DATE)}
    series: dict[str, object] = {}
    for index, years in tenors.items():
        name = f"column {index + 1} ({header.labels[index]})"
        fields[name], series[name] = Field(index, Kind.PERCENT), years
    rows = melt(source, read_fields(source, header, fields), series, "tenor_years", "yield_pct")
    if is_monthly:
        next_months = pc.ceil_temporal(rows[date_name], unit="month", ceil_is_strictly_greater=True)
        rows = rows.drop_columns(date_name).append_column("date", next_months)
        source.reading.note("monthly averages dated the first of the next month")
    source.reading.note(f"{currency} yields in percent")
    source.reading.batches.append(
        Batch("yield_curve", rows.append_column("currency", constant(currency, len(rows))), precedence)
    )


def labelled_tenors(header: Header) -> dict[int, float]:
    return {index: years for index, label in enumerate(header.labels) if (years := parse_tenor(label))}
