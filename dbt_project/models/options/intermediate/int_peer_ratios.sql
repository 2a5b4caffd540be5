{{ config(materialized='table') }}

-- One row per peer group and day on which one of its firms changed, with the slope of E on E + B without an
-- intercept. One firm's change moves the slope, and so the result of all its peers.
with firms as (
    select
        inputs.peers,
        inputs.date,
        inputs.market_cap,
        if(inputs.balance_problem is null, inputs.market_cap + inputs.total_liabilities, null) as assets
    from {{ ref('int_model_inputs') }} as inputs
    semi join {{ ref('int_changed_days') }} as changed on inputs.peers = changed.peers and inputs.date = changed.date
    where {{ model_is_on('miyoshi') }}
)

-- The slope is the mean of the firms' equity ratios, weighted by their assets squared.
select
    peers,
    date,
    fsum(market_cap * assets) / fsum(power(assets, 2)) as equity_ratio,
    count(assets) as n_firms,
    max(power(assets, 2)) / fsum(power(assets, 2)) as largest_weight
from firms
group by peers, date
