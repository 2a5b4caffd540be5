"""The calibrated probability of a firm-day, why it moved, and what makes up its level."""

from collections.abc import Callable

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import Record, records
from edp_warehouse.database.routines import has_routines, routine
from edp_warehouse.explain.causes import cause
from edp_warehouse.terminal.number_text import amount, percent
from edp_warehouse.terminal.text_table import text_table

_BASES = {
    "reference": "the reference model",
    "hazard": "the reference model, updated by your defaults",
    "accounts": "its accounts alone, by a rougher model that was fitted to listed firms",
    "in_default": "the firm's default",
    "no_debt": "the floor, as the firm has no debt",
}
_NO_ACCOUNTS = "the statement needs total liabilities and positive total assets, in the firm's currency"
_DRIVERS = {
    "share_price": "share price",
    "volatility": "volatility",
    "liabilities": "liabilities",
    "earnings": "earnings",
    "cash": "cash",
    "other": "interest rates, or a default",
    "model": "the model",
}
_SECOND_FIGURES: dict[str, tuple[str, Callable[..., str]]] = {
    "share_price": ("change over a year", percent),
    "volatility": ("in the last quarter", percent),
    "liabilities": ("against assets of", amount),
}
_MEASURES = {
    "share_price": "change over a year",
    "volatility": "over a year",
    "liabilities": "to market cap",
    "earnings": "to liabilities",
    "cash": "to liabilities",
}
_LEAST_SHOWN = 5e-7  # as points, to four places


def calibrated_probability(marts: DuckDBPyConnection, day: Record) -> str:
    [row] = records(marts, "from marts.firm_pd where firm_id = ? and date = ?", [day["firm_id"], day["date"]])
    if row["pd_1y"] is None:
        why = _NO_ACCOUNTS if day.get("by_accounts") else cause("merton", row["status"], day)
        return f"Calibrated probability: none ({row['status']}): {why}."
    trained = f" through {row['trained_through']}" if row["trained_through"] else ""
    basis = (
        _BASES[row["basis"]] if row["pd_grade"] else "as an earlier release made it (`edp build` renews it)"
    )
    heading = (
        f"Calibrated probability within a year: {percent(row['pd_1y'])}, "
        f"grade {row['pd_grade'] or 'none'}, implied rating {row['implied_rating']}\n"
        f"Basis {row['basis']}: {basis}{trained}."
    )
    if not has_routines(marts):
        return heading
    moves = routine(marts, "pd_moves", "select $1 as firm_id, $2 as date")
    parts = records(
        marts, f"from {moves} order by months, abs(change) desc, driver", [day["firm_id"], day["date"]]
    )
    # Yearly accounts give one move, whatever the span.
    by_date: dict[object, dict[str, Record]] = {}
    for part in parts:
        by_date.setdefault(part["date_before"], {})[part["driver"]] = part
    level = list(by_date.pop(None, {}).values())
    sections = [_move(list(drivers.values())) for drivers in by_date.values()]
    return "\n\n".join(filter(None, [heading, *sections, _level(level, row["basis"] == "accounts")]))


def _move(parts: list[Record]) -> str:
    was, now, since = (parts[0][name] for name in ("pd_1y_before", "pd_1y", "date_before"))
    table = []
    for part in parts:
        if abs(part["change"]) >= _LEAST_SHOWN:
            shown: Callable[..., str] = percent if part["driver"] == "volatility" else amount
            figures = shown(part["figure_before"]), shown(part["figure"])
            table.append([_DRIVERS[part["driver"]], *figures, f"{100 * part['change']:+.4f}"])
            if part["second_figure"] != part["second_figure_before"]:
                name, shown = _SECOND_FIGURES[part["driver"]]
                table.append(
                    [f"  {name}", shown(part["second_figure_before"]), shown(part["second_figure"]), ""]
                )
    if not table:
        return f"It has not moved since {since}."
    heading = f"Why it {'rose' if now > was else 'fell'} from {percent(was)} on {since}\n"
    total = ["in all", "", "", f"{100 * (now - was):+.4f}"]
    return heading + text_table(["because of", "then", "now", "points"], [*table, total], (1, 2, 3))


def _level(parts: list[Record], by_accounts: bool) -> str:
    measures = _MEASURES | ({"liabilities": "to assets"} if by_accounts else {})
    table = [
        [
            f"{_DRIVERS[part['driver']]}, {measures[part['driver']]}",
            "estimated" if part["figure"] is None else f"{part['figure']:,.0%}",
            f"{part['figure_before']:.0%}",
            f"x {part['factor']:.2f}",
        ]
        for part in sorted(parts, key=lambda part: -part["factor"])
        if part["figure_before"] is not None
    ]
    if not table:
        return ""
    heading = f"What makes up its level, from the {percent(parts[0]['pd_1y_before'])} of a plain firm\n"
    return heading + text_table(["", "this firm", "plain firm", "effect"], table, (1, 2, 3))
