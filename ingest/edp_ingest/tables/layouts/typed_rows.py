"""Parsing the chosen columns of a user's table, each in its unit."""

import pyarrow as pa

from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.tables import Kind, Table
from edp_ingest.tables.layouts.fields import origin, parse_fields
from edp_ingest.tables.layouts.grid import Grid
from edp_ingest.tables.layouts.headers import Header, Match
from edp_ingest.tables.layouts.matching import Chosen, column_of
from edp_ingest.tables.layouts.number_columns import Field
from edp_ingest.tables.layouts.scales import Scales
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.usual_units import usual_scales

_IN_WORDS_TOO = ("stage", "days_past_due")
_STAND_INS = {
    "net_loss": None,  # years of loss and of profit have a row each
    "remaining_term": "maturity_date",
    "original_term": "maturity_date",
    "recovery_pct": "lgd_pct",
}


def kind_in_file(table: Table, name: str) -> Kind:
    return Kind.TEXT if name in _IN_WORDS_TOO else table.readable[column_of(name)]


def parse_chosen(
    source: Source, table: Table, header: Header, grid: Grid, chosen: Chosen, extra: dict[str, Field]
) -> tuple[pa.Table, str | None]:
    """The rows, and the currency that headers or titles name. A spare column that fails leaves `chosen`."""

    def parse(matches: dict[str, Match]) -> tuple[pa.Table, str | None]:
        with source.reading.attempt():
            scales = Scales(source, header, grid.remarks)
            kinds = {name: kind_in_file(table, name) for name in matches}
            factors = scales.of_columns(
                kinds, matches, usual_scales(source, table, header, matches, grid.body)
            )
            fields = {
                name: Field(match.index, kinds[name], factors.get(name)) for name, match in matches.items()
            }
            rows = parse_fields(source, grid.body, fields | extra)
        source.reading.origins[table.name] = {
            name: origin(source, header, field) for name, field in fields.items()
        }
        return rows, scales.currency

    try:
        return parse(chosen.matches)
    except IngestError:
        if not chosen.spare:
            raise
    needed = {name: match for name, match in chosen.matches.items() if name not in chosen.spare}
    notes, findings = list(source.reading.notes), list(source.reading.findings)
    parse(needed)
    failures = {}
    for name in sorted(chosen.spare):
        try:
            parse(needed | {name: chosen.matches[name]})
        except IngestError as error:
            failures[name] = str(error).removeprefix(source.reading.name).partition(": ")[2]
    source.reading.notes[:], source.reading.findings[:] = notes, findings
    for name, cause in failures.items():
        label = header.labels[chosen.matches.pop(name).index]
        stands_in = name in _STAND_INS and _STAND_INS[name] not in needed
        if column_of(name) in table.columns or stands_in:  # the others only serve as checks
            source.reading.find("unused_column.unreadable", header.line, label=label, cause=cause)
    return parse(chosen.matches)
