"""The ratings, and the probability from accounts: each fifth of the firms is scored by a fit to the others."""

import zlib
from collections.abc import Iterator
from pathlib import Path

import duckdb
import numpy as np
from duckdb import DuckDBPyConnection

from benchmarks.validate.panels import ACCURACY, FIRM_YEARS, Panel, show
from edp_warehouse.calibrate.sample import Sample, rows_of
from edp_warehouse.database.routines import routine
from edp_warehouse.settings.schema import Settings
from edp_warehouse.transform.sql_settings import set_settings_statement

FOLDS = 5
_WITHIN_TWO = """
    select count(*) as rows, count(distinct firm_id) as firms,
        avg((abs(implied_notch - notch) <= 2)::int) as within_two, avg(implied_notch - notch) as mean_gap
    from {} where notch is not null
"""
_RATED_DAYS = """
    select days.*{}, notch from {} as days inner join month_ends using (firm_id, date) where notch is not null
"""
_STATEMENTS = """
    select days.*, coalesce(default_date <= date + 365, false)::int as y,
        if(date < ratings.expires_on, ratings.notch, null) as notch
    from (from {account_days} union all by name from {pd_days} where false) as days
    left join (select firm_id, min(date) as default_date from default_events group by firm_id) using (firm_id)
    asof left join agency_ratings as ratings using (firm_id, date)
    where problem is null and date < coalesce(default_date, 'infinity') and date + 365 <= getvariable('known')
"""
# Altman (1995), for firms outside manufacturing.
_ALTMAN = f"""(
    select firm_id, default_1y as y,
        (6.56 * (current_assets - current_liabilities) + 3.26 * retained_earnings + 6.72 * ebit) / total_assets
        + 1.05 * (total_assets - total_liabilities) / total_liabilities as z
    from ({FIRM_YEARS})
)"""


def fold_of(firm_id: str) -> int:
    return zlib.crc32(firm_id.encode()) % FOLDS


def without_each_fold(samples: dict[str, Sample]) -> Iterator[dict[str, Sample]]:
    folds = {line: np.array([fold_of(firm) for firm in rows["firm_id"]]) for line, rows in samples.items()}
    for fold in range(FOLDS):
        yield {line: rows_of(rows, folds[line] != fold) for line, rows in samples.items()}


def measure_unseen_firms(panel: Panel, references: list[Path]) -> None:
    """The workspace must have no ratings. Its listed firms keep the probability of its last build."""
    with panel.connect() as marts:
        days = {name: routine(marts, name) for name in ("pd_days", "account_days")}
        statements = _STATEMENTS.format(**days)
        without_cash = f"select * replace (null::double as cash) from ({statements})"
        for name, rows in (("accounts", statements), ("accounts_without_cash", without_cash)):
            _score(marts, name, rows, references)
            show(f"{panel.name} {name}", marts, ACCURACY.format(rows=name, pd="pd_1y", order="pd_1y"))
        if panel.name == "us-annual":
            show("us-annual Altman", marts, ACCURACY.format(rows=_ALTMAN, pd="null::double", order="-z"))
        if not panel.moodys.exists():
            return
        show(f"{panel.name} rating from accounts", marts, _WITHIN_TWO.format("accounts"))
        variants = {
            "rating": "",
            "rating_without_dividends": " replace (null::double as dividends)",
            "rating_without_currency": " replace (null::varchar as currency, null::double as per_usd)",
        }
        for name, replaced in variants.items():
            _score(marts, name, _RATED_DAYS.format(replaced, days["pd_days"]), references)
            show(f"{panel.name} {name}", marts, _WITHIN_TWO.format(name))


def measure_own_ratings(panel: Panel, reference: Path) -> None:
    """The user has the ratings of one fifth of the firms, which the reference has not seen, and the rest are judged."""
    own = panel.workspace.with_name("ratings.csv")
    ratings = duckdb.read_csv(str(panel.moodys), all_varchar=True).df()
    ratings[ratings["firm_id"].map(fold_of) == 0].to_csv(own, index=False)
    panel.build(own, "--set", f"pd.reference={reference}")
    with panel.connect() as marts:
        unseen = f"(from month_ends anti join read_csv('{own}', all_varchar = true) using (firm_id))"
        show(f"{panel.name} rating fitted to own ratings", marts, _WITHIN_TWO.format(unseen))


def _score(marts: DuckDBPyConnection, table: str, rows: str, references: list[Path]) -> None:
    marts.execute(f"create or replace temp table unscored as {rows}")
    firms = [firm for (firm,) in marts.sql("select distinct firm_id from unscored").fetchall()]
    scored = routine(marts, "score", "from unscored where firm_id in (select unnest($firms))")
    for fold, reference in enumerate(references):
        marts.execute(*set_settings_statement(Settings.model_validate({"pd": {"reference": str(reference)}})))
        store = f"insert into {table}" if fold else f"create temp table {table} as"
        marts.execute(f"{store} from {scored}", {"firms": [firm for firm in firms if fold_of(firm) == fold]})
