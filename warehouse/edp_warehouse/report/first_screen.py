"""What the overview opens with. It is written as HTML, so that it shows where scripts do not run."""

from typing import Any

from edp_warehouse.report.source import Source

MOST_WATCHED = 600
MOST_ALERTS = 200
_MOVERS_EACH_WAY = 3

_COUNTS = """
    select
        count(*) as n_firms,
        count(*) filter (is_active) as n_active,
        count(*) filter (is_active and pd_1y is null) as n_without_result,
        median(pd_1y) filter (is_active) as median_pd,
        avg(pd_1y) filter (is_active) as mean_pd,
        min(first_date) as first_date,
        (select count(*) from marts.watchlist) as n_watched,
        (select count(distinct firm_id) from marts.default_events where date <= $as_of) as n_defaulted,
        (select count(distinct firm_id) from marts.default_events where date between $as_of - 364 and $as_of)
            as n_defaulted_in_year
    from latest_firms
"""
_WATCHLIST = """
    select watchlist.*, firms.name
    from marts.watchlist
    inner join marts.firms using (firm_id)
    order by rank
    limit $most
"""
_MOVERS = """
    select firm_id, name, pd_1y_before, pd_1y, pd_1y - pd_1y_before as change, cautions is not null as is_doubtful
    from latest_firms
    where is_active and abs(change) >= 0.0001
    qualify row_number() over (partition by change > 0 order by abs(change) desc, firm_id) <= $most
    order by change desc, firm_id
"""
_ALERTS = """
    select alerts.*, firms.name, count(*) over () as n_alerts
    from marts.alerts
    left join marts.firms using (firm_id)
    where build_id = (select max(build_id) from marts.build_history)
    order by priority
    limit $most
"""
_FINDINGS = """
    select
        severity, kind,
        count(*) as n_findings,
        count(distinct firm_id) as n_firms,
        count(distinct firm_id) filter (rank is not null) as n_watched,
        first(issues order by rank nulls last, issues.date desc, firm_id, message) as example
    from marts.data_issues as issues
    left join marts.watchlist using (firm_id)
    group by severity, kind
    order by list_position(['error', 'warning', 'info'], severity), n_watched desc, n_findings desc, kind
"""


def first_screen(source: Source) -> dict[str, Any]:
    refits = source.rows("from marts.pd_refits order by refit_date desc limit 1")
    return {
        "counts": source.rows(_COUNTS)[0],
        "refit": refits[0] if refits else None,
        "watchlist": source.rows(_WATCHLIST, most=MOST_WATCHED),
        "builds": source.rows("from marts.build_history order by build_id desc limit 2"),
        "alerts": source.rows(_ALERTS, most=MOST_ALERTS),
        "movers": source.rows(_MOVERS, most=_MOVERS_EACH_WAY),
        "findings": source.rows(_FINDINGS),
    }
