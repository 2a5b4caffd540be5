"""The two rows of a what-if, side by side."""

from collections.abc import Callable
from typing import Any

from edp_warehouse.database.records import Record
from edp_warehouse.terminal.number_text import amount, money, percent
from edp_warehouse.terminal.text_table import printable, text_table
from edp_warehouse.trial.changes import FIGURES

_SHOWN: dict[str, Callable[[Any], str]] = {
    "pd_1y": percent,
    "pd_grade": str,
    "implied_rating": str,
    "final_pd_1y": percent,
    "exposure": money,
    "expected_loss_1y": money,
    "stage": str,
    "stage_loss": money,
    **{name: percent if figure.is_rate else amount for name, figure in FIGURES.items()},
}
_NOTES = {
    "default": "The firm is in default, so no figure moves its probability.",
    "override": "An override sets the final probability, and so the losses. Only the model's figures move.",
}


def side_by_side(before: Record, after: Record) -> str:
    table = [
        [name, *("" if row[name] is None else shown(row[name]) for row in (before, after)), "*" * is_changed]
        for name, shown in _SHOWN.items()
        for is_changed in [before[name] != after[name]]
        if after[name] is not None and (name != "final_pd_1y" or after["pd_source"] == "override")
    ]
    lines = [
        printable(f"{before['firm_id']} on {before['date']}"),
        text_table(["", "before", "after", ""], table, (1, 2)),
        _NOTES.get(after["pd_source"], ""),
    ]
    if (
        before["total_liabilities"] < after["total_liabilities"]
        and before["total_assets"] == after["total_assets"]
    ):
        lines.append("Assets are as they were. For borrowing that buys assets, raise total_assets too.")
    if before["share_price"] != after["share_price"] and before["equity_vol"] == after["equity_vol"]:
        lines.append("The volatility is as it was. A sudden move would raise it: try equity_vol=+30%.")
    return "\n".join(filter(None, lines))
