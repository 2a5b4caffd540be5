{{ config(materialized='table') }}

-- One row per range of firm identifiers with about engine.batch_rows prices. Together the ranges
-- cover every identifier, so there is always one at least.
with firms as (
    select
        firm_id,
        (sum(n_prices) over (order by firm_id) - n_prices) // {{ setting('engine.batch_rows') }} as share
    from {{ ref('int_firms') }}
),

starts as (
    select '' as first_id
    union all
    select min(firm_id) as first_id
    from firms
    where share > 0
    group by share
)

select
    row_number() over by_id as batch,
    first_id,
    lead(first_id) over by_id as next_id
from starts
window by_id as (order by first_id)
