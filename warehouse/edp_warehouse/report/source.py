"""The published marts, with the few facts about the build that every part of the report needs."""

import json
from collections.abc import Sequence
from typing import Any

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import Record, records
from edp_warehouse.project import PACKAGED_PROJECT, registered_models
from edp_warehouse.report.catalogue import Catalogue
from edp_warehouse.report.packing import Columns, plain_columns

_LATEST_EDP = """
    create temp table latest_edp as
    select edp.* from marts.firm_edp as edp
    semi join marts.firms on edp.firm_id = firms.firm_id and edp.date = firms.last_date
"""
_MODELS = "select model, count(edp) as n_results from marts.firm_edp group by model"
# A firm is active while a lender would follow it: it is not in default, and has current inputs or still matters
# without them. `footing` says what its final figure rests on, unless that is a current share price.
_LATEST_FIRMS = """
    create temp table latest_firms as
    with owing as (select distinct firm_id from marts.expected_loss where stated_amount > 0),
    unscored as (
        select firm_id from marts.firm_latest
        semi join marts.firm_pd using (firm_id)
        where date is null and pd_1y is null
    )
    select
        latest.* exclude (date, status, distance_to_default, edp_1y),
        latest.status as pd_status,
        latest.date as figures_date,
        firms.first_date, firms.last_date, firms.default_date, firms.in_default_since,
        not latest.is_in_default and coalesce(
            latest.is_current or latest.watchlist_rank is not null or latest.pd_source = 'override'
            or owing.firm_id is not null or unscored.firm_id is not null,
            false
        ) as is_active,
        case
            when latest.pd_source = 'override' then 'override'
            when latest.is_carried then 'carried'
            when latest.basis in ('accounts', 'agency_rating') then latest.basis
        end as footing,
        edp.edp, edp.log_edp, edp.distance_to_default, edp.status,
        panel.is_bucket_split_assumed, panel.total_assets,
        ratings.notch as agency_notch,
        coalesce(latest.agency, $agency) as rating_agency,
        row_number() over (
            order by is_active desc nulls last, latest.final_pd_1y desc nulls last, edp.log_edp desc nulls last,
                latest.firm_id
        ) as risk_order
    from marts.firm_latest as latest
    inner join marts.firms on latest.firm_id = firms.firm_id
    left join owing on latest.firm_id = owing.firm_id
    left join unscored on latest.firm_id = unscored.firm_id
    left join marts.firm_panel as panel on latest.firm_id = panel.firm_id and latest.date = panel.date
    left join latest_edp as edp on latest.firm_id = edp.firm_id and edp.model = $model
    left join marts.agency_ratings as ratings
        on (latest.firm_id, latest.agency, latest.agency_rating_date) = (ratings.firm_id, ratings.agency, ratings.date)
"""


class Source:
    """Queries may use `$model`, `$agency` and `$as_of`, and the tables `latest_edp` and `latest_firms`."""

    def __init__(
        self, marts: DuckDBPyConnection, language: str | None = None, peer_ids: Sequence[str] = ()
    ) -> None:
        self._marts = marts
        self.peer_ids = list(peer_ids)
        [self.build] = records(marts, "from marts.build_info")
        self.settings: dict[str, Any] = dict(_flattened(json.loads(self.build["settings"])))
        self.words = Catalogue(language or self.settings.get("report.language", "en"))
        self.settings["report.language"] = self.words.language
        self.models = _leading_first(dict(marts.sql(_MODELS).fetchall()))
        self.model = self.models[0] if self.models else "merton"
        self.agency: str = self.build["agency"] or "built_in"
        self.run(_LATEST_EDP)
        self.run(_LATEST_FIRMS)

    @property
    def has_prices(self) -> bool:
        return bool(self.rows("from marts.firms where last_date is not null limit 1"))

    @property
    def is_synthetic(self) -> bool:
        query = "select bool_and(coalesce(name ilike '%synthetic%', false)) as holds from marts.firms"
        return bool(self.rows(query)[0]["holds"])

    @property
    def book_currency(self) -> str | None:
        currency: str | None = self.rows("select max(currency) as code from marts.expected_loss")[0]["code"]
        return currency

    def run(self, statement: str, **parameters: object) -> None:
        self._marts.execute(statement, self._used(statement, parameters))

    def rows(self, query: str, **parameters: object) -> list[Record]:
        return list(self._table(query, parameters).to_pylist())

    def columns(self, query: str, **parameters: object) -> Columns:
        return plain_columns(self._table(query, parameters))

    def _table(self, query: str, parameters: Record) -> pa.Table:
        return self._marts.sql(query, params=self._used(query, parameters)).to_arrow_table()

    def _used(self, query: str, parameters: Record) -> Record:
        """DuckDB refuses a parameter that the query does not name."""
        offered = {"model": self.model, "agency": self.agency, "as_of": self.build["as_of_date"]} | parameters
        [statement] = self._marts.extract_statements(query)
        return {name: offered[name] for name in statement.named_parameters}


def rating_scale() -> list[dict[str, str]]:
    """The notches, best first, with their labels on each scale. The marts hold only those in use."""
    query = (PACKAGED_PROJECT / "models" / "staging" / "rating_notches.sql").read_text(encoding="utf-8")
    with duckdb.connect() as connection:
        return records(
            connection, f"select columns(*)::varchar from ({query}) as scale order by scale.notch", []
        )


def _leading_first(n_results: dict[str, int]) -> list[str]:
    """Merton's model leads if it has results, else the one with the most; the rest keep their usual order."""
    usual = [*registered_models(), *sorted(n_results)]
    models = sorted(n_results, key=usual.index)
    leader = "merton" if n_results.get("merton") else max(models, key=n_results.__getitem__, default=None)
    return sorted(models, key=lambda model: model != leader)


def _flattened(settings: dict[str, Any], prefix: str = "") -> list[tuple[str, Any]]:
    return [
        pair
        for key, value in settings.items()
        for pair in (
            _flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]
        )
    ]
