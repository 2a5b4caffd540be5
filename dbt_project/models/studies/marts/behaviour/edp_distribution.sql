with limits as (
    select list_sort(list_distinct({{ setting('evaluation.bands') }})) as edges
),

bands as (
    select
        cast(unnest(range(1, len(edges) + 2)) as integer) as band,
        unnest([0] || edges) as edp_from,
        unnest(edges || [1]) as edp_below
    from limits
),

counted as (
    select
        edp.model,
        edp.market_date as date,
        1 + len([edge for edge in limits.edges if edp.edp >= edge]) as band,
        count(*) as n_firms,
        count(*) filter (where edp.is_illiquid) as n_illiquid
    from {{ ref('int_sampled_edp') }} as edp
    cross join limits
    where edp.edp is not null and not edp.is_in_default
    group by all
),

dates as (
    select
        model,
        date,
        sum(n_firms) as n_all
    from counted
    group by all
)

select
    dates.model,
    dates.date,
    bands.band,
    bands.edp_from,
    bands.edp_below,
    coalesce(counted.n_firms, 0) as n_firms,
    coalesce(counted.n_illiquid, 0) as n_illiquid,
    coalesce(counted.n_firms, 0) / dates.n_all as share,
    sum(coalesce(counted.n_firms, 0)) over (partition by dates.model, dates.date order by bands.band) / dates.n_all
        as cumulative_share
from dates
cross join bands
left join counted on dates.model = counted.model and dates.date = counted.date and bands.band = counted.band
order by all
