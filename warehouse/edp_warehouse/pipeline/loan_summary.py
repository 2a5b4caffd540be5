"""The loan book in a build's closing summary."""

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import Record, records
from edp_warehouse.terminal.number_text import money
from edp_warehouse.terminal.text_table import printable, text_table

_WHOLE_BOOK = """
    from marts.portfolio_risk
    left join (
        select scenario, any_value(weight) as weight, sum(stage_loss) as provision
        from marts.scenario_losses group by scenario
    ) using (scenario)
    where portfolio = 'all'
    qualify confidence = arg_min(confidence, abs(confidence - 0.99)) over ()
    order by scenario <> 'base', scenario
"""
_MEASURES = (
    "provision",
    "expected_loss_performing",
    "expected_loss_defaulted",
    "value_at_risk",
    "expected_shortfall",
)
_STAGES = """
    select coalesce(stage::varchar, 'all') as label, count(*), sum(exposure_at_default), sum(stage_loss),
        sum(risk_weight * exposure_at_default)
    from {loans} where status = 'ok' and exposure_at_default <> 0
    group by rollup (stage) having count(*) > 0 order by label
"""


def loan_summary(marts: DuckDBPyConnection) -> str:
    """Empty without exposures."""
    rows = records(marts, _WHOLE_BOOK)
    if not rows:
        return ""
    book = rows[0]
    lines = [
        printable(
            f"Loan book: {book['n_exposures']:,} exposure(s) of {_in_currency(book, 'amount')} with a result"
        )
    ]
    if book["expected_loss"] is not None:
        level = f"{100 * book['confidence']:g}%"
        header = ["scenario", "weight", "provision", "1y loss, performing", "defaulted"]
        header += [f"value at risk {level}", f"shortfall {level}"]
        table = [
            [row["scenario"], f"{100 * row['weight']:g}%", *(money(row[name]) for name in _MEASURES)]
            for row in rows
        ]
        lines += stage_table(marts, "marts.expected_loss"), text_table(header, table, range(1, len(header)))
    return "\n".join(filter(None, [*lines, left_out_line(book, "marts.expected_loss")]))


def stage_table(marts: DuckDBPyConnection, loans: str) -> str:
    rows = marts.execute(_STAGES.format(loans=loans)).fetchall()
    table = [[stage, f"{count:,}", *map(money, sums)] for stage, count, *sums in rows]
    header = ["stage", "loans", "exposure at default", "provision", "risk-weighted*"]
    note = "* By Basel's formula: an indication, not a regulatory return."
    return f"{text_table(header, table, range(1, len(header)))}\n{note}" if table else ""


def left_out_line(totals: Record, mart: str) -> str:
    if not totals["n_left_out"]:
        return ""
    unknown = totals.get("n_without_amount")
    return printable(
        f"Left out: {totals['n_left_out']:,} exposure(s) of {_in_currency(totals, 'amount_left_out')}"
        + (f", not counting {unknown:,} of unknown size" if unknown else "")
        + f". See their status in {mart}."
    )


def _in_currency(totals: Record, name: str) -> str:
    return f"{money(totals[name])} {totals['currency'] or ''}".strip()
