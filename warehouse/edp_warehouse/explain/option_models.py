"""Each option model's EDP on a firm-day, with why it is missing or may mislead."""

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import Record, records
from edp_warehouse.explain.causes import cause
from edp_warehouse.terminal.number_text import amount, decimal, percent
from edp_warehouse.terminal.text_table import printable, text_table

_CAUTIONS = {
    "asset_vol_above_equity": "the implied asset volatility is above the equity's",
    "spread_above_equity": "the spread on the debt exceeds the market cap",
    "set_by_drift": "a past return, taken as the drift, decides the EDP",
    "few_peers": "the peers are too few",
    "dominant_peer": "one firm has over half the weight in the peers' slope",
    "unlike_peers": "the firm's own equity ratio is far from the peers' slope",
}
_ADJUSTED = """
    from marts.firm_edp_adjusted semi join marts.build_info using (agency)
    where firm_id = $1 and date >= $2 and month = date_trunc('month', $2) and rho is not null
    qualify date = min(date) over ()
"""


def option_models(marts: DuckDBPyConnection, day: Record, settings: Record) -> str:
    key = [day["firm_id"], day["date"]]
    query = "from marts.firm_edp where firm_id = ? and date = ? order by model <> 'merton', model"
    results, sampled = records(marts, query, key), records(marts, _ADJUSTED, key)
    adjusted = {row["model"]: row["edp_adjusted"] for row in sampled if row["date"] == day["date"]}
    table = [
        [
            row["model"],
            row["status"],
            percent(row["edp"]),
            *([percent(adjusted.get(row["model"]))] if adjusted else []),
            decimal(row["distance_to_default"]),
            amount(row["asset_value"]),
            percent(row["asset_vol"]),
            percent(row["asset_drift"]),
            amount(row["default_point"]),
        ]
        for row in results
    ]
    edps = ["edp", "adjusted"] if adjusted else ["edp"]
    header = ["model", "status", *edps, "distance", "assets", "asset vol", "drift", "default point"]
    lines = [
        f"Default probability over a horizon of {settings['horizon_years']:g} year(s)",
        text_table(header, table, range(2, len(header))),
        *_remarks(results, day),
    ]
    if sampled:
        lines.append(
            printable(f"An EDP is adjusted to the default rates of {sampled[0]['agency']} by rho")
            + ("." if adjusted else f" on a month's last price alone: explain {sampled[0]['date']} for it.")
        )
    return "\n".join(lines)


def _remarks(results: list[Record], day: Record) -> list[str]:
    models_by_remark: dict[str, list[str]] = {}
    for row in results:
        remarks = [
            row["status"] != "ok" and cause(row["model"], row["status"], day),
            row["n_peers"] is not None
            and f"{row['n_peers']} peer(s), with a slope of {row['peer_slope']:.2f}",
            row["caution"] and f"it may mislead, as {_CAUTIONS[row['caution']]}",
        ]
        if remark := "; ".join(filter(None, remarks)):
            models_by_remark.setdefault(remark, []).append(row["model"])
    return [f"{', '.join(models)}: {remark}." for remark, models in models_by_remark.items()]
