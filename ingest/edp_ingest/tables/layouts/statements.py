"""What a user's statements need beyond reading: a total of liabilities, the ends of periods, a year's income."""

import re
from collections.abc import Collection
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.files.sheet import Body, Cells
from edp_ingest.tables.layouts.columns import decoded, replaced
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
    _Recipe("current_liabilities long_term_debt", "", "current_and_debt"),
    _Recipe("total_debt", "", "debt"),
    _Recipe("short_term_debt long_term_debt", "", "debt"),
)
_EMPTY_MEANS_NONE = ("minority_interests", "short_term_debt", "long_term_debt")
_SHORTEST_YEAR_DAYS = 300
_INTERIM_NAME = re.compile("quarter|interim|四半期", re.IGNORECASE)


def liabilities_recipes(columns: Collection[str]) -> list[_Recipe]:
    """The ways in which these columns give total liabilities, the best first."""
    return [recipe for recipe in _RECIPES if all(column in columns for column in recipe.columns)]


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
        flag_firms(source, used, f"derived_liabilities__{recipe.case}")
    return replaced(rows, "total_liabilities", total)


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
    firms = rows["firm_id"].to_pylist()
    reported = rows.filter(pc.and_(pc.is_valid(rows["net_income"]), pc.is_valid(rows["period_end"])))
    ends = sorted(
        set(zip(map(str, reported["firm_id"].to_pylist()), reported["period_end"].to_pylist(), strict=True))
    )
    interim = {
        firm
        for (firm, end), (other, later) in pairwise(ends)
        if firm == other and (later - end).days < _SHORTEST_YEAR_DAYS
    }
    if _INTERIM_NAME.search(f"{source.document.stem} {source.sheet.title}"):
        interim = set(firms)
    if not interim:
        return rows
    is_interim = pa.array([firm in interim for firm in firms], pa.bool_())
    flag_firms(source, rows.filter(is_interim), "interim_income")
    return replaced(rows, "net_income", pc.if_else(is_interim, None, rows["net_income"]))
