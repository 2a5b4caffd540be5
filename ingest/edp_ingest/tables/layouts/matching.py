"""Settling on one column of the sheet for each of a table's, or refusing where that is in doubt."""

from edp_ingest.parsing.text import fold
from edp_ingest.parsing.units import without_brackets
from edp_ingest.spec.tables import Table
from edp_ingest.tables.layouts.headers import Header, Match, match_columns
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.statements import liabilities_recipes
from edp_ingest.tables.layouts.synonyms import COLUMN_NAMES


def chosen_columns(source: Source, table: Table, header: Header) -> dict[str, Match]:
    matches = match_columns(table, header, source.mapping)
    check_mapped_columns(source, table, header)
    needless = _needless(source, table, matches) - source.mapping.columns.keys()
    _check_brackets(source, table, header, matches, needless)
    matches = {column: tied for column, tied in matches.items() if column not in needless}
    for column, tied in matches.items():
        if len(tied) > 1:
            labels = " and ".join(
                f"{header.labels[match.index]!r} (column {match.index + 1})" for match in tied[:2]
            )
            cause = (
                f"both {labels} could be {column}. Remove one, or set columns.{column} in [[ingest.files]]."
            )
            raise source.refuse(header.line, cause)
    return {column: tied[0] for column, tied in matches.items()}


def check_mapped_columns(source: Source, table: Table, header: Header) -> None:
    matches = match_columns(table, header, source.mapping)
    for column, label in source.mapping.columns.items():
        if column not in matches:
            cause = f"the mapping takes {column} from {label!r}, but the columns are {header.listing}."
            raise source.refuse(header.line, cause)


def _needless(source: Source, table: Table, matches: dict[str, list[Match]]) -> set[str]:
    """Columns that the sheet may have, but that are not for this table."""
    if table.name == "prices":
        # Without a unit, a rate beside prices alone may be a daily one, as in factor data.
        rate = matches.get("risk_free_rate_pct")
        return set() if "statements" in source.feeds or (rate and rate[0].unit) else {"risk_free_rate_pct"}
    if table.name != "statements":
        return set()
    recipes = [] if "total_liabilities" in matches else liabilities_recipes(matches)
    needless = set(table.ingredients) - {
        "quarter",
        *(column for recipe in recipes for column in recipe.columns),
    }
    return needless | ({"shares_outstanding"} if "prices" in source.feeds else set())


def _check_brackets(
    source: Source, table: Table, header: Header, matches: dict[str, list[Match]], needless: set[str]
) -> None:
    used = {match.index for tied in matches.values() for match in tied}
    bare = {
        fold(without_brackets(label)): label for index, label in enumerate(header.labels) if index not in used
    }
    for column, names in COLUMN_NAMES[table.name].items():
        if column in (*matches, *source.mapping.constants, *needless, *table.ingredients):
            continue
        if label := next((bare[name] for name in names if name in bare), None):
            cause = (
                f"{label!r} looks like {column}, but we do not know what its brackets mean. "
                f"Set columns.{column} and scale.{column} in [[ingest.files]]."
            )
            raise source.refuse(header.line, cause)
