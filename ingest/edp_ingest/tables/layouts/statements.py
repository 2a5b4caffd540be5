"""What a user's statements need beyond reading: a total of liabilities, the ends of periods, a year's income."""

import re
from collections.abc import Collection
from datetime import date
from functools import reduce
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.parsing.titles import covers_a_year
from edp_ingest.tables.layouts.columns import decoded, replaced, to_mask
from edp_ingest.tables.layouts.source import Source


class _Recipe(NamedTuple):
    added: str
    subtracted: str
    case: str
    """Of the finding `derived_liabilities`."""

    @property
    def columns(self) -> list[str]:
        return [*self.added.split(), *self.subtracted.split()]


_RECIPES = (
    _Recipe("current_liabilities non_current_liabilities", "", "by_term"),
    _Recipe("total_assets", "net_assets", "assets_less_equity"),
    _Recipe("total_assets", "owners_equity minority_interests", "assets_less_equity"),
    _Recipe("total_assets", "owners_equity", "assets_less_owners"),
    _Recipe("total_assets", "share_capital reserves", "assets_less_owners"),
    _Recipe("current_liabilities long_term_debt", "", "current_and_debt"),
    _Recipe("total_debt", "", "debt"),
    _Recipe("short_term_debt long_term_debt", "", "debt"),
)
_EMPTY_MEANS_NONE = ("minority_interests", "short_term_debt", "long_term_debt")
_OWED = (
    *("total_liabilities", "current_liabilities", "non_current_liabilities"),
    *("short_term_debt", "long_term_debt", "long_term_bonds"),
)
_OWNED = ("net_assets", "owners_equity", "minority_interests", "net_income")
_SHORTEST_YEAR_DAYS = 300
_INTERIM_NAME = re.compile("quarter|interim|四半期", re.IGNORECASE)


def liabilities_recipes(columns: Collection[str]) -> list[_Recipe]:
    """The ways in which these columns give total liabilities, the best first."""
    return [recipe for recipe in _RECIPES if all(column in columns for column in recipe.columns)]


def has_all_liabilities(columns: Collection[str]) -> bool:
    """Whether these columns hold all that is owed, without the help of the assets."""
    return "total_liabilities" in columns or _RECIPES[0] in liabilities_recipes(columns)


def with_sums(rows: pa.Table) -> pa.Table:
    """The rows with each further account added to its column, and with a net loss as a negative income."""
    for name in [name for name in rows.column_names if "+" in name]:
        column = name.partition("+")[0]
        if column in rows.column_names:
            both = pc.add(rows[column], rows[name])
            rows = replaced(rows, column, pc.coalesce(both, rows[column], rows[name]))
    if "net_loss" in rows.column_names:
        # A row of losses that has a minus anywhere already carries its signs.
        loss = pc.multiply(rows["net_loss"], 1 if pc.any(pc.less(rows["net_loss"], 0)).as_py() else -1)
        income = rows["net_income"] if "net_income" in rows.column_names else loss
        rows = replaced(
            rows, "net_income", pc.coalesce(pc.if_else(pc.equal(income, 0), loss, income), income, loss)
        )
    return rows


def with_credits_positive(rows: pa.Table) -> pa.Table:
    """Printed accounts may show what is owed as negative, and a ledger shows its equity and profit so too."""
    names = set(rows.column_names)
    total = next((rows[name] for name in _OWED[:2] if name in names), None)
    if total is None or not pc.all(pc.less(total, 0)).as_py():
        return rows
    for name in names.intersection(_OWED):
        rows = replaced(rows, name, pc.abs(rows[name]))
    equity = next((rows[name] for name in _OWNED[:2] if name in names), None)
    if equity is not None and {"total_assets", "total_liabilities"} <= names:
        book = pc.subtract(rows["total_assets"], rows["total_liabilities"])
        if pc.all(pc.less(pc.multiply(book, equity), 0)).as_py():
            for name in names.intersection(_OWNED):
                rows = replaced(rows, name, pc.negate(rows[name]))
    return rows


def with_liabilities(source: Source, rows: pa.Table) -> pa.Table:
    """Each row takes its total from the best recipe for which it has the figures."""
    total = pa.chunked_array([pa.nulls(len(rows), pa.float64())])
    for recipe in liabilities_recipes(rows.column_names):
        terms = [
            pc.multiply(
                pc.fill_null(rows[column], 0.0) if column in _EMPTY_MEANS_NONE else rows[column],
                1 if column in recipe.added.split() else -1,
            )
            for column in recipe.columns
        ]
        has_any = reduce(pc.or_, (pc.is_valid(rows[column]) for column in recipe.columns))
        result = pc.if_else(has_any, reduce(pc.add, terms), None)
        used = rows.filter(pc.and_(pc.is_null(total), pc.is_valid(result)))
        total = pc.coalesce(total, result)
        flag_firms(source, used, f"derived_liabilities.{recipe.case}")
    return replaced(rows, "total_liabilities", total)


def with_assets(source: Source, rows: pa.Table) -> pa.Table:
    """British small companies print no total of assets, and an unlisted firm has no result without one."""
    # Outside a printed statement, a column called equity may be a market value.
    equities = _OWNED[:2] if source.is_reshaped else _OWNED[:1]
    equity = next((rows[name] for name in equities if name in rows.column_names), None)
    if equity is None:
        return rows
    assets = pc.add(rows["total_liabilities"], equity)
    flag_firms(source, rows.filter(pc.is_valid(assets)), "derived_assets")
    return replaced(rows, "total_assets", assets)


def flag_firms(source: Source, rows: pa.Table, code: str, /, **values: object) -> None:
    """One finding for each firm of the rows, so that it shows beside that firm's result."""
    firms = pa.table({"firm_id": decoded(rows["firm_id"]), "line": rows["line"]})
    for firm in firms.group_by("firm_id", use_threads=False).aggregate([("line", "min")]).to_pylist():
        source.reading.find(code, firm["line_min"], firm["firm_id"], **values)


def spell_out_periods(body: Body, period: int, label: str, quarter: int | None) -> None:
    """Join a column of bare years with what its header and a column of quarters say about them."""
    if quarter is None and "年度" not in label:
        return
    every_row = np.arange(len(body.lines))
    years = body.columns[period].texts(every_row)
    parts = [""] * len(years) if quarter is None else body.columns[quarter].texts(every_row)
    style = "年度" if "年度" in label else ""
    texts = [
        f"{year}{style} {'Q' if part.isdigit() else ''}{part}" if re.fullmatch(r"\d{4}", year) else year
        for year, part in zip(years, parts, strict=True)
    ]
    body.columns[period] = Cells([pa.chunked_array([texts], pa.string())])


def with_annual_income_only(source: Source, rows: pa.Table) -> pa.Table:
    """An export's interim income is for three months or for the year so far, and does not say which."""
    firms, ends = map(str, rows["firm_id"].to_pylist()), rows["period_end"].to_pylist()
    keys = list(zip(firms, ends, strict=True))
    has_income = to_mask(pc.is_valid(rows["net_income"]))
    types = rows["period_type"].to_pylist() if "period_type" in rows.column_names else [None] * len(rows)
    is_named_so = _INTERIM_NAME.search(f"{source.document.stem} {source.sheet.title}")
    stated = [covers_a_year(text) if text else None for text in types]
    rows_to_space = zip(keys, has_income, stated, strict=True)
    close = _too_close(
        {key for key, has, is_year in rows_to_space if has and key[1] and is_year is not False}
    )
    is_interim = has_income & np.array(
        [
            bool(is_named_so or key in close) if is_year is None else not is_year
            for key, is_year in zip(keys, stated, strict=True)
        ],
        dtype=bool,
    )
    flag_firms(source, rows.filter(is_interim), "interim_income")
    return replaced(rows, "net_income", pc.if_else(is_interim, None, rows["net_income"]))


def _too_close(keys: set[tuple[str, date]]) -> set[tuple[str, date]]:
    """All the periods of a firm that reports more often than yearly; of an annual series, only the odd ones."""
    close = set()
    for _, group in groupby(sorted(keys), key=lambda key: key[0]):
        own = list(group)
        gaps = [(later[1] - key[1]).days for key, later in pairwise(own)]
        n_short = sum(gap < _SHORTEST_YEAR_DAYS for gap in gaps)
        yearly = {
            key for gap, pair in zip(gaps, pairwise(own), strict=True) if 350 < gap < 380 for key in pair
        }
        if n_short:
            close |= set(own) - (yearly if len(yearly) > n_short else set())
    return close
