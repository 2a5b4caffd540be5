{{ config(materialized='table') }}

-- One row per currency and month, with the median firm of the month before, against which relative_size and
-- price_level lose their unit. pd_1y reads neither. The month's own median is not known until it ends.
with month_ends as (
    select
        coalesce(panel.currency, '') as currency,
        days.month,
        -- A firm's currency may come from its first statement, so it has no peers before that.
        panel.total_liabilities is not null and not panel.is_in_default as is_peer,
        if(panel.market_cap > 0, panel.market_cap, null) as market_cap,
        if(panel.close > 0, panel.close, null) as close
    from {{ ref('firm_panel') }} as panel
    inner join {{ ref('int_sampled_days') }} as days on panel.firm_id = days.firm_id and panel.date = days.date
    where days.is_month_end
),

medians as (
    select
        currency,
        month,
        median(market_cap) filter (where is_peer) as market_cap,
        median(close) filter (where is_peer) as close
    from month_ends
    group by currency, month
)

select
    currency,
    month,
    lag(market_cap ignore nulls) over by_month as median_market_cap,
    lag(close ignore nulls) over by_month as median_close
from medians
window by_month as (partition by currency order by month)
