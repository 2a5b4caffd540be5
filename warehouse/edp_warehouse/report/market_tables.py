"""The overview's tables about the firms, side by side."""

from edp_warehouse.report.packing import Tables, rounded, rounded_probability, thinned
from edp_warehouse.report.source import Source, rating_scale

MOST_FIRMS = 10_000
_MOST_DATES = 240
_MOST_INDUSTRIES = 20
_MOST_POINTS = 1000
# By preference. The first kind backs its volatility out of one day's equity; the second measures a window.
_IMPLYING = ("merton", "riv", "kmv", "boness", "riv_drift", "first_passage")
_MEASURING = ("asset_hv", "iterative", "duan_mle")

# The order stands in for log_edp, whose minus infinity JSON cannot hold.
_FIRMS = """
    select
        firm_id, name, industry, currency, last_date, figures_date, is_current, is_active, is_in_default,
        in_default_since, pd_status, footing, final_pd_1y, final_grade, if(footing = 'override', pd_1y, null) as pd_1y,
        edp, market_cap, implied_rating, agency_rating,
        if(agency_rating in ('D', 'SD', 'RD', 'LD'), len($notches), agency_notch) as agency_notch,
        list_position($notches, implied_rating) as implied_order,
        if(log_edp is not null, rank() over (order by log_edp), null) as edp_order
    from latest_firms
    order by risk_order
    limit $most
"""
_GRADES = """
    select final_grade as pd_grade, count(*) as n_firms, min(final_pd_1y) as lowest, max(final_pd_1y) as highest
    from latest_firms
    where is_active and final_grade is not null
    group by final_grade
    order by final_grade
"""
# An unlisted firm has rows only where its accounts change, and would move the mean by coming and going.
_MARKET_PD = f"""
    select max(date) as date, {rounded("avg(pd_1y)")} as mean_pd, {rounded("median(pd_1y)")} as median_pd
    from (
        select max(date) as date, arg_max(pd_1y, date) as pd_1y, bool_or(is_in_default) as is_in_default
        from marts.firm_pd
        where pd_1y is not null and firm_id in (select firm_id from marts.firms where last_date is not null)
        group by firm_id, date_trunc('month', date)
    )
    where not is_in_default
    group by date_trunc('month', date)
    order by date
"""
_BANDS = "select band, edp_from, edp_below from marts.edp_distribution group by all order by band"
_DISTRIBUTION = f"select model, date, band, n_firms, {rounded('share')} as share from marts.edp_distribution"
_INDUSTRIES = f"""
    with counted as (
        select model, coalesce(industry, $no_industry) as industry, band, count(*) as n_firms
        from latest_edp
        inner join (select firm_id, industry from latest_firms where is_active) using (firm_id)
        asof inner join ({_BANDS}) as bands on latest_edp.edp >= bands.edp_from
        where latest_edp.edp is not null
        group by all
    ),
    totalled as (
        select *,
            cast(sum(n_firms) over (partition by model, industry) as bigint) as n_in_industry,
            count(distinct industry) over (partition by model) as n_industries
        from counted
    )
    from totalled
    qualify dense_rank() over (partition by model order by n_in_industry desc, industry) <= {_MOST_INDUSTRIES}
    order by model, n_in_industry desc, industry, band
"""
_VOLATILITIES = f"""
    with sources as (
        select unnest($models) as model, unnest($implying) as implying, unnest($measuring) as measuring
    )
    select
        own.model,
        row_number() over (partition by own.model order by own.log_edp, own.firm_id) as edp_order,
        coalesce(firms.name, firms.firm_id) as firm,
        {rounded_probability("own.edp")} as edp,
        {rounded("firms.equity_vol")} as equity_vol,
        {rounded("implied.asset_vol")} as implied_vol,
        {rounded("measured.asset_vol")} as historical_vol
    from latest_edp as own
    inner join sources on own.model = sources.model
    inner join latest_firms as firms on own.firm_id = firms.firm_id
    left join latest_edp as implied on own.firm_id = implied.firm_id and implied.model = sources.implying
    left join latest_edp as measured on own.firm_id = measured.firm_id and measured.model = sources.measuring
    where firms.is_active and own.edp is not null
"""


def market_tables(source: Source) -> Tables:
    implying, measuring = (_volatility_sources(source, kind) for kind in (_IMPLYING, _MEASURING))
    notches = [notch["sp_rating"] for notch in rating_scale()] + ["D"]
    return {
        "firms": source.columns(_FIRMS, notches=notches, most=MOST_FIRMS),
        "grades": source.columns(_GRADES),
        "market_pd": source.columns(_MARKET_PD),
        "bands": source.columns(_BANDS),
        "distribution": source.columns(
            thinned(_DISTRIBUTION, series="model", along="date", most=_MOST_DATES)
        ),
        "industries": source.columns(_INDUSTRIES, no_industry=str(source.words.text("No industry"))),
        "volatilities": source.columns(
            thinned(_VOLATILITIES, series="model", along="edp_order", most=_MOST_POINTS),
            models=source.models,
            implying=implying,
            measuring=measuring,
        ),
        "volatility_sources": {"model": source.models, "implied_vol": implying, "historical_vol": measuring},
    }


def _volatility_sources(source: Source, kind: tuple[str, ...]) -> list[str]:
    """For each model, the one whose asset volatility it is plotted against: itself, if it is of this kind."""
    solved = source.columns("select distinct model from latest_edp where asset_vol is not null")["model"]
    stand_in = next((model for model in kind if model in solved), "")
    return [model if model in kind else stand_in for model in source.models]
