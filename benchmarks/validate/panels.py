"""The real panels as workspaces, and the rows on which every figure is measured."""

import json
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

import edp_warehouse
from benchmarks.build_speed import US_LISTED, edp

DATA = US_LISTED.parent
KNOWN_THROUGH = {
    "us-listed": "2018-03-31",
    "us-2021": "2026-06-30",
    "jp-listed": "2023-12-31",
    "us-financials": "2019-12-31",
    "us-annual": "2020-03-31",
}
FIRM_YEARS = f"""
    select *, make_date(fiscal_year, 12, 31) as period_end, cash_upper_bound as cash
    from '{DATA}/us-annual/firm_years.parquet'
    where labels_usable and total_assets > 0 and total_liabilities > 0
"""
# The source has no cash, so the liquid current assets stand in. Fitted without, the level comes out a third too high.
# It says only that a firm failed in the year after its last accounts.
_ANNUAL_FILES = {
    "statements": "firm_id, period_end, total_liabilities, total_assets, net_income, cash from years",
    "defaults": "firm_id, (period_end + interval 8 month)::date as date from years where default_1y = 1",
}
_DEFAULTS_AND_CURES = """
    from '{}' qualify 'D' in (rating, lag(rating) over (partition by firm_id, agency order by date))
"""
_MONTH_ENDS = """
    create temp table month_ends as
    select firm_id, date, pd_1y, edp_1y, distance_to_default, implied_notch, default_date,
        coalesce(default_date <= date + 365, false)::int as y,
        if(date < ratings.expires_on, ratings.notch, null) as notch
    from (select firm_id, max(date) as date from marts.firm_pd group by firm_id, date_trunc('month', date))
    inner join marts.firm_pd using (firm_id, date)
    left join (select firm_id, min(date) as default_date from default_events group by firm_id) using (firm_id)
    asof left join agency_ratings as ratings using (firm_id, date)
    where pd_1y is not null and date < coalesce(default_date, 'infinity') and date + 365 <= getvariable('known')
"""
ACCURACY = """
    select count(*) as rows, sum(y) as defaulted, count(distinct firm_id) filter (where y = 1) as firms,
        2 * (sum(rank * y) - sum(y) * (sum(y) + 1) / 2) / (sum(y) * sum(1 - y)) - 1 as accuracy_ratio,
        sum({pd}) / sum(y) as predicted_over_observed, avg(({pd} - y) ^ 2) as brier
    from (select *, rank() over (order by {order}) + (count(*) over (partition by {order}) - 1) / 2 as rank from {rows})
"""


class Panel:
    """A workspace, whose defaults and ratings are kept apart to judge later builds that lack them."""

    def __init__(self, name: str, scratch: Path) -> None:
        self.name, self.workspace = name, scratch / name
        self.folder = scratch / "annual-files" if name == "us-annual" else DATA / name
        self.moodys = DATA / "moodys" / f"ratings_{name}.csv"
        self.outcomes = [self.folder / "defaults.csv", *[self.moodys] * self.moodys.exists()]

    def build(self, *arguments: object, workspace: Path | None = None) -> None:
        known = f"evaluation.outcomes_known_through={KNOWN_THROUGH[self.name]}"
        settings = [known, "models=merton", *["currency=USD"] * self.name.startswith("us-")]
        options = [word for setting in settings for word in ("--set", setting)]
        edp("build", *arguments, "-w", workspace or self.workspace, "--skip-studies", *options)

    def load(self) -> None:
        if self.name == "us-annual":
            self.folder.mkdir(exist_ok=True)
            for table, query in _ANNUAL_FILES.items():
                copy(f"with years as ({FIRM_YEARS}) select {query}", self.folder / f"{table}.csv")
        if (self.folder / "ratings.csv").exists():
            # It is a compilation with visible errors, so only its defaults are taken.
            self.outcomes.append(self.workspace.with_name("ratings_of_default.csv"))
            copy(_DEFAULTS_AND_CURES.format(self.folder / "ratings.csv"), self.outcomes[-1])
        files = [path for path in self.folder.iterdir() if path.name != "ratings.csv"]
        self.build(*dict.fromkeys([*files, *self.outcomes]))
        with edp_warehouse.connect(self.workspace) as marts:
            for mart in ("default_events", "agency_ratings"):
                marts.table(mart).write_parquet(f"{self.workspace}-{mart}.parquet")

    def forget_outcomes(self) -> None:
        for path in self.outcomes:
            edp("forget", path, "-w", self.workspace)

    def connect(self) -> DuckDBPyConnection:
        marts = edp_warehouse.connect(self.workspace)
        marts.execute(f"set variable known = date '{KNOWN_THROUGH[self.name]}'")
        for mart in ("default_events", "agency_ratings"):
            marts.execute(f"create temp view {mart} as from '{self.workspace}-{mart}.parquet'")
        return marts.execute(_MONTH_ENDS)


def copy(query: str, file: Path) -> None:
    duckdb.execute(f"copy ({query}) to '{file}'")


def show(name: str, marts: DuckDBPyConnection, query: str) -> None:
    result = marts.execute(query)
    names = [column[0] for column in result.description]
    for row in result.fetchall():
        print(
            f"{name}: {json.dumps(dict(zip(names, map(_short, row), strict=True)), default=str)}", flush=True
        )


def _short(value: Any) -> Any:
    return float(f"{value:.4g}") if isinstance(value, float) else value
