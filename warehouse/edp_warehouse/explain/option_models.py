"""Each option model's EDP on a firm-day, with why it is missing or may mislead."""

from duckdb import DuckDBPyConnection

import edp_udfs
from edp_warehouse.database.records import Record, records
from edp_warehouse.explain.causes import cause
from edp_warehouse.project import registered_models
from edp_warehouse.terminal.number_text import amount, decimal, percent
from edp_warehouse.terminal.text_table import printable, text_table

_CAUTIONS = {
    "asset_vol_above_equity": "the asset volatility is above the equity's",
    "spread_above_equity": "the spread on the debt exceeds the market cap",
    "set_by_drift": "a past return, taken as the drift, decides the EDP",
    "below_barrier": "the assets are already below the barrier",
    "few_peers": "the peers are too few",
    "dominant_peer": "one firm has over half the weight in the peers' slope",
    "unlike_peers": "the firm's own equity ratio is far from the peers' slope",
}
# Rho is applied on sampled days alone, so any other day takes that of the last one, or else of the first.
_RESULTS = """
    select results.*, rhos.agency, rhos.caution = 'rho_overshoots' and status = 'ok' as overshoots,
        exp(_log_pd(
            distance_to_default, asset_vol, asset_drift, $horizon, rho, list_contains($first_passage, model), $degrees
        )) as edp_adjusted
    from (from marts.firm_edp where firm_id = $firm and date = $date) as results
    left join (
        select model, agency, rho, caution from marts.firm_edp_adjusted semi join marts.build_info using (agency)
        where firm_id = $firm and rho is not null
        qualify row_number() over (partition by model order by date > $date, abs(date - $date)) = 1
    ) as rhos using (model)
    order by model <> 'merton', model
"""


def option_models(marts: DuckDBPyConnection, day: Record, settings: Record) -> str:
    edp_udfs.register(marts, internal=True)
    has_fat_tails = settings.get("structural.distribution") == "student_t"
    parameters = {
        "firm": day["firm_id"],
        "date": day["date"],
        "horizon": settings["horizon_years"],
        "first_passage": [
            name for name, traits in registered_models().items() if traits.get("first_passage")
        ],
        "degrees": settings["structural.degrees_of_freedom"] if has_fat_tails else None,
    }
    results = records(marts, _RESULTS, parameters)
    agency = next((row["agency"] for row in results if row["agency"]), None)
    edps = {"edp": "edp", "adjusted": "edp_adjusted"} if agency else {"edp": "edp"}
    table = [
        [
            row["model"],
            row["status"],
            *(percent(row[column]) for column in edps.values()),
            decimal(row["distance_to_default"]),
            amount(row["asset_value"]),
            percent(row["asset_vol"]),
            percent(row["asset_drift"]),
            amount(row["default_point"]),
        ]
        for row in results
    ]
    header = ["model", "status", *edps, "distance", "assets", "asset vol", "drift", "default point"]
    heading = f"Default probability over a horizon of {settings['horizon_years']:g} year(s)"
    if agency:
        heading += printable(f", raw and adjusted by rho to the default rates of {agency}")
    return "\n".join([heading, text_table(header, table, range(2, len(header))), *_remarks(results, day)])


def _remarks(results: list[Record], day: Record) -> list[str]:
    models_by_remark: dict[str, list[str]] = {}
    for row in results:
        remarks = []
        if row["status"] != "ok":
            remarks.append(cause(row["model"], row["status"], day))
        if row["n_peers"] is not None:
            remarks.append(f"{row['n_peers']} peer(s), with a slope of {row['peer_slope']:.2f}")
        if row["caution"]:
            remarks.append(f"it may mislead, as {_CAUTIONS[row['caution']]}")
        if row["overshoots"]:
            remarks.append("rho takes away nearly all of it, so the adjusted EDP is too low")
        if remark := "; ".join(remarks):
            models_by_remark.setdefault(remark, []).append(row["model"])
    return [f"{', '.join(models)}: {remark}." for remark, models in models_by_remark.items()]
