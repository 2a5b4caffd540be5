{{ config(materialized='table') }}

-- One row per peer group and day on which one of its firms changed, with the slope of E on E + B without an
-- intercept. One firm's change moves the slope, and so the result of all its peers.
select
    inputs.peers,
    inputs.date,
    fsum(inputs.market_cap * (inputs.market_cap + inputs.total_liabilities))
    filter (where inputs.balance_problem is null)
    / fsum(power(inputs.market_cap + inputs.total_liabilities, 2))
    filter (where inputs.balance_problem is null) as equity_ratio
from {{ ref('int_model_inputs') }} as inputs
semi join {{ ref('int_changed_days') }} as changed on inputs.peers = changed.peers and inputs.date = changed.date
where {{ model_is_on('miyoshi') }}
group by inputs.peers, inputs.date
