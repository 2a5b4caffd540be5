"""Settling on one column of the sheet for each of a table's, or refusing where that is in doubt."""

from dataclasses import dataclass

from edp_ingest.parsing.text import fold
from edp_ingest.parsing.units import without_brackets
from edp_ingest.spec.tables import Table
from edp_ingest.tables.layouts.headers import Header, Match, match_columns
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.statements import has_all_liabilities, liabilities_recipes
from edp_ingest.tables.layouts.synonyms import COLUMN_NAMES, LESSER_PARTS, PARTS
from edp_ingest.tables.layouts.wording import is_like, says

# A tape has many columns, and one whose name only resembles these must not stop its load.
_OF_A_TAPE = {
    "days_past_due",
    "stage",
    "origination_pd_pct",
    "repayment",
    "undrawn_amount",
    "ccf_pct",
    "collateral_value",
}
_TO_CHECK_BY = {
    "non_current_liabilities",
    "net_assets",
    "owners_equity",
    "minority_interests",
    "share_capital",
    "reserves",
}


@dataclass
class Chosen:
    matches: dict[str, Match]
    """By our column. The further accounts of a sum are `cash+1`, `cash+2` and so on."""
    spare: set[str]
    """Those to do without, if they cannot be read."""


def column_of(name: str) -> str:
    return name.partition("+")[0]


def chosen_columns(source: Source, table: Table, header: Header) -> Chosen:
    matches = match_columns(table, header, source.mapping)
    check_mapped_columns(source, table, header)
    needless = _needless(source, table, matches) - source.mapping.columns.keys()
    spare = _spare(source, table, header, matches)
    _check_brackets(source, table, header, matches, needless | _OF_A_TAPE)
    matches = {column: tied for column, tied in matches.items() if column not in needless}
    matches = {column: tied for column, tied in matches.items() if len(tied) == 1 or column not in spare}
    if table.name == "exposures":
        _check_amount_is_owed(source, header, matches)
    for column, tied in matches.items():
        if len(tied) > 1:
            labels = " and ".join(
                f"{header.labels[match.index]!r} (column {match.index + 1})" for match in tied[:2]
            )
            cause = (
                f"both {labels} could be {column}. Remove one, or set columns.{column} in [[ingest.files]]."
            )
            raise source.refuse(header.line, cause)
    chosen = {column: tied[0] for column, tied in matches.items()}
    parts = _further_parts(source, header, chosen)
    return Chosen(chosen | parts, (spare & chosen.keys()) | parts.keys())


def _spare(source: Source, table: Table, header: Header, matches: dict[str, list[Match]]) -> set[str]:
    if table.name == "statements":
        spare = {"net_loss", "period_type", *(_TO_CHECK_BY - _ingredients_of_liabilities(matches))}
    elif table.name == "exposures":
        own = {column for column, tied in matches.items() if header.labels[tied[0].index] == column}
        spare = (_OF_A_TAPE - own) | table.ingredients.keys()
    else:
        spare = {"currency"} if table.name == "prices" else set()
    return spare - source.mapping.columns.keys()


def _ingredients_of_liabilities(matches: dict[str, list[Match]]) -> set[str]:
    recipes = [] if "total_liabilities" in matches else liabilities_recipes(matches)
    return {column for recipe in recipes for column in recipe.columns}


def _further_parts(source: Source, header: Header, chosen: dict[str, Match]) -> dict[str, Match]:
    """Where a column was found under the name of one of its accounts, the other accounts."""
    further: dict[str, Match] = {}
    for column in (PARTS.keys() & chosen.keys()) - source.mapping.columns.keys():
        found = (
            next((header.meanings[name][0] for name in part if name in header.meanings), None)
            for part in PARTS[column]
        )
        parts = {match.index: match for match in found if match}
        if parts.pop(chosen[column].index, None):
            further |= {f"{column}+{number}": match for number, match in enumerate(parts.values(), 1)}
    return dict(sorted(further.items()))


def _check_amount_is_owed(source: Source, header: Header, matches: dict[str, list[Match]]) -> None:
    if "amount" not in matches or "amount" in source.mapping.columns:
        return
    label = header.labels[matches["amount"][0].index]
    used = {match.index for tied in matches.values() for match in tied}
    owed = [each for index, each in enumerate(header.labels) if index not in used and is_like(each, "amount")]
    if owed and says(without_brackets(label), "first_lent"):
        cause = (
            f"{label!r} may be what was first lent, and {owed[0]!r} what is still owed. "
            "Set columns.amount to the second kind in [[ingest.files]]."
        )
        raise source.refuse(header.line, cause)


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
        is_meant = (
            "statements" in source.feeds
            or not matches.keys() & {"close", "market_cap"}
            or (rate and rate[0].unit)
        )
        return set() if is_meant else {"risk_free_rate_pct"}
    if table.name == "exposures":
        return {"recovery_pct"} if "lgd_pct" in source.mapping.constants else set()
    if table.name != "statements":
        return set()
    needed = _ingredients_of_liabilities(matches) | (_TO_CHECK_BY if has_all_liabilities(matches) else set())
    needless = set(table.ingredients) - {"quarter", "period_type", "net_loss", *needed}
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
        main = (name for name in names if name not in LESSER_PARTS.get(column, ()))
        if label := next((bare[name] for name in main if name in bare), None):
            cause = (
                f"{label!r} looks like {column}, but we do not know what its brackets mean. "
                f"Set columns.{column} and scale.{column} in [[ingest.files]]."
            )
            raise source.refuse(header.line, cause)
