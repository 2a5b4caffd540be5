"""What people call our tables and columns, folded for matching. Most of the names are in synonyms.toml."""

import re
import tomllib
from importlib.resources import files

from edp_ingest.parsing.text import fold
from edp_ingest.spec.tables import TABLES

_NAMES = tomllib.loads(files(__package__).joinpath("synonyms.toml").read_text(encoding="utf-8"))
_NAMES["columns"]["period_end"] += _NAMES["columns"]["date"]  # a sheet may date its prices and debt together


def _folded(*lists: str) -> tuple[str, ...]:
    names = ([words] if words.startswith("^") else map(fold, words.split(",")) for words in lists)
    return tuple(dict.fromkeys(name for each in names for name in each if name))


PARTS = {column: [_folded(*names) for names in parts] for column, parts in _NAMES["parts"].items()}
"""For a column of statements, the names of each account that it adds up."""
LESSER_PARTS = {column: {name for part in parts[1:] for name in part} for column, parts in PARTS.items()}


def _names(table: str, column: str) -> tuple[str, ...]:
    own, last = (_NAMES[group].get(table, {}).get(column, ()) for group in ("in_one_table", "last_resort"))
    listed = _folded(*own, *_NAMES["columns"][column], *last)
    # Bonds alone are not all the long-term debt.
    bonds = _folded(*_NAMES["columns"]["long_term_bonds"])
    parts = [name for part in PARTS.get(column, ()) for name in part if name not in bonds]
    return _folded(*([] if fold(column) in listed else [column]), *listed, *parts)


COLUMN_NAMES = {
    table.name: {column: _names(table.name, column) for column in table.readable} for table in TABLES.values()
}
TABLE_NAMES = {word: table for table, words in _NAMES["tables"].items() for word in _folded(table, *words)}
ALL_COLUMN_NAMES = frozenset(
    word for columns in COLUMN_NAMES.values() for words in columns.values() for word in words
)
PATTERNS = [re.compile(name, re.VERBOSE) for name in sorted(ALL_COLUMN_NAMES) if name.startswith("^")]
"""Names that stand for every folded label which they match."""
TELLING_NAMES = {
    "splits": _folded("ex_date, split_date, split_ratio, 分割比率, 株式分割比率, 分割日"),
    "defaults": _folded("default_date, bankruptcy_date, default_type, デフォルト日, 倒産日"),
}
"""For tables whose columns are common words: headers that mark a file as one of them."""
BOND_NAMES = _folded(
    "maturity, maturity_date, redemption_date, coupon, coupon_rate, coupon_type, cpn, yield_to_maturity, ytm, bond_id",
    "償還日, 償還期日, 満期日, 利率, 表面利率, クーポン",
)
"""Headers that no table of share prices has."""
RESULT_NAMES = _folded("edp, log_edp, pd_1y, is_in_default, statement_period_end, distance_to_default")
"""Headers of the warehouse's own results, which must not come back in as inputs."""
