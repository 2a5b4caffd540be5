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
        count(*) filter (is_active and final_pd_1y is null) as n_without_result,
        median(final_pd_1y) filter (is_active) as median_pd,
        avg(final_pd_1y) filter (is_active) as mean_pd,
        count(first_date) as n_priced,
        min(first_date) as first_date,
        (select count(*) from marts.watchlist) as n_watched,
        (select count(distinct firm_id) from marts.default_events where date <= $as_of) as n_defaulted,
        (select count(distinct firm_id) from marts.default_events where date between $as_of - 364 and $as_of)
            as n_defaulted_in_year
    from latest_firms
"""
_WATCHLIST = """
    select watchlist.*, firms.name, firms.footing
    from marts.watchlist
    inner join latest_firms as firms using (firm_id)
    order by rank
    limit $most
"""
# Under an override, the model's move is no move of the final figure.
_MOVERS = """
    select firm_id, name, pd_1y_before, pd_1y, pd_1y - pd_1y_before as change, cautions is not null as is_doubtful
    from latest_firms
    where is_active and footing is distinct from 'override' and figures_date > $as_of - $days::integer
        and abs(change) >= 0.0001
    qualify row_number() over (partition by change > 0 order by abs(change) desc, firm_id) <= $most
    order by change desc, firm_id
"""
# Releases before 0.3 did not say.
IS_BAD_NEWS = "coalesce(is_worse, kind not in ('cured', 'regained_result', 'left_watchlist', 'upgraded'))"
# One row for each firm and direction.
_ALERTS = f"""
    create temp table alerted_firms as
    select
        firm_id, any_value(firms.name) as name,
        {IS_BAD_NEWS} as is_bad_news,
        bool_or(is_material is not false) as is_material,
        list(alerts order by priority) as alerts,
        any_value(alerts.pd_1y - previous_pd_1y) as change,
        any_value(exposure) as exposure,
        min(priority) as priority
    from marts.alerts
    left join marts.firms using (firm_id)
    where build_id = (select max(build_id) from marts.build_history)
    group by firm_id, is_bad_news
"""
_ALERT_COUNTS = """
    select
        count(*) filter (is_bad_news) as worse,
        count(*) filter (is_bad_news and is_material) as materially_worse,
        count(*) filter (not is_bad_news) as better
    from alerted_firms
"""
# However long the list, no material bad news is cut from it.
_ALERTS_SHOWN = """
    from alerted_firms
    qualify is_bad_news and is_material or row_number() over (partition by is_bad_news order by priority) <= $most
    order by priority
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
    source.run(_ALERTS)
    return {
        "counts": source.rows(_COUNTS)[0],
        "refit": refits[0] if refits else None,
        "watchlist": source.rows(_WATCHLIST, most=MOST_WATCHED),
        "builds": source.rows("from marts.build_history order by build_id desc limit 2"),
        "alerts": source.rows(_ALERTS_SHOWN, most=MOST_ALERTS),
        "n_alerted": source.rows(_ALERT_COUNTS)[0],
        "book_currency": source.book_currency,
        "movers": source.rows(_MOVERS, most=_MOVERS_EACH_WAY, days=source.settings["watchlist.rise_days"]),
        "findings": source.rows(_FINDINGS),
    }
