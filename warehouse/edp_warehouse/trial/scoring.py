"""Score a firm as it is and as it would be, with the build's own routines."""

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from edp_warehouse.database.firm_lookup import find_firm, firm_label
from edp_warehouse.database.records import Record, records
from edp_warehouse.database.routines import routine
from edp_warehouse.errors import EdpError, UsageError
from edp_warehouse.trial.changes import FIGURES, Change

_VERSIONS = "select *, ['before', 'after'][rowid + 1] as version from trial"
_AFTER = "select *, (select pd_1y from tried where version = 'after') as pd_1y from trial where rowid = 1"
_RESULT = """
    with loans as (
        select *, 'before' as version from marts.expected_loss semi join trial using (firm_id)
        union all by name
        select *, 'after' as version from {losses}
    ),
    totals as (
        select version, sum(amount) as exposure, sum(expected_loss_1y) as expected_loss_1y, max(stage) as stage,
            sum(stage_loss) as stage_loss
        from loans where expected_loss_1y is not null group by version
    )
    select version, firm_id, date, pd_1y, pd_grade, implied_rating, final_pd_1y, pd_source,
        totals.* exclude (version), {figures}
    from tried left join totals using (version)
"""


def try_changes(marts: DuckDBPyConnection, firm_id: str, changes: list[Change]) -> DuckDBPyRelation:
    """Two rows, `before` and `after`. Only temporary tables of the connection are written."""
    firm = find_firm(marts, firm_id)
    query = f"create temp table trial as from {routine(marts, 'latest_days')} where firm_id = ?"
    marts.execute(query, [firm["firm_id"]])
    if not (days := records(marts, "from trial")):
        raise EdpError(f"{firm_label(firm)} has no figures that the model can score: see `edp explain`.")
    changed = _changed_figures(marts, days[0], changes)
    marts.execute(f"insert into trial select * replace ({_replacements(changed)}) from trial", changed)
    marts.execute(f"create temp table tried as from {routine(marts, 'whatif', _VERSIONS)}")
    owed = records(marts, "from marts.expected_loss where firm_id = ?", [firm["firm_id"]])
    losses = routine(marts, "loan_losses", _AFTER) if owed else "(from marts.expected_loss limit 0)"
    figures = ", ".join(f"{figure.column} as {name}" for name, figure in FIGURES.items())
    marts.execute(f"create temp table result as {_RESULT.format(losses=losses, figures=figures)}")
    return marts.sql("from result order by version = 'after'")


def _replacements(changed: Record) -> str:
    return ", ".join(["firm_id as firm_id", *(f"${column} as {column}" for column in changed)])


def _changed_figures(marts: DuckDBPyConnection, day: Record, changes: list[Change]) -> Record:
    """The columns that are changed, with those that must follow them."""
    if day["by_accounts"] and (
        others := [each.name for each in changes if not FIGURES[each.name].of_accounts]
    ):
        known = ", ".join(name for name, figure in FIGURES.items() if figure.of_accounts)
        raise UsageError(
            f"The firm is scored by its accounts alone, without {others[0]}. Its figures are {known}."
        )
    given: Record = {}
    following: Record = {}
    for change in changes:
        column = FIGURES[change.name].column
        # A firm may have a market cap and no close, and a change in percent needs none.
        old = (
            1.0
            if change.name == "share_price" and change.kind == "share" and not day[column]
            else day[column]
        )
        new = given[column] = change.applied_to(old)
        if change.name == "share_price":
            following |= _after_price_move(marts, day, new, old)
        elif change.name == "equity_vol":
            recent = new if change.kind == "value" else day["recent_vol"] and day["recent_vol"] * new / old
            following["recent_vol"] = recent
    changed = following | given
    market_cap = changed.get("market_cap", day["market_cap"])
    if "dividend_yield" in given:
        changed["dividends"] = given["dividend_yield"] * market_cap
    elif day["dividends"]:
        changed["dividends"] = day["dividends"] * market_cap / day["market_cap"]
    return changed


def _after_price_move(marts: DuckDBPyConnection, day: Record, new: float, old: float | None) -> Record:
    if not old:
        raise UsageError("The firm's close is not known, so give share_price as a change in percent.")
    move = routine(marts, "price_move", "select $1 as firm_id, $2 as date, $3::double as factor")
    [moved] = records(marts, f"from {move}", [day["firm_id"], day["date"], new / old])
    return moved | {"market_cap": day["market_cap"] * new / old}
