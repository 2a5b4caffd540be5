{{ config(materialized='table') }}

-- One row per scenario, portfolio and firm. Loans to one firm default together, so they are added up. Those without
-- a result have a row of their own, with a null probability, and a repaid loan counts for nothing in it.
with exposures as (
    select
        *,
        unnest(list_distinct([portfolio, 'all'])) as counted_in,
        coalesce(exposure_at_default <> 0, true) as is_open
    from {{ ref('expected_loss') }}
),

positions as (
    select
        counted_in as portfolio,
        cast(dense_rank() over (order by counted_in) as integer) as portfolio_number,
        firm_id,
        currency,
        status = 'ok' and is_open as has_result,
        count(*) filter (where is_open) as n_exposures,
        count(*) filter (where amount is null or amount < 0) as n_without_amount,
        -- Sorted, so that the last digit does not depend on the query plan.
        list_sum(list_sort(list(greatest(amount, 0)))) as amount,
        list_sum(list_sort(list(loss_at_default))) as loss_at_default
    from exposures
    group by counted_in, firm_id, currency, has_result
),

scenarios as (
    select 'base' as scenario
    union all
    select scenario from {{ scenarios() }} as named
)

select
    scenarios.scenario,
    positions.*,
    pds.industry,
    if(positions.has_result, pds.pd_1y, null) as pd_1y
from positions
cross join scenarios
left join {{ ref('int_borrower_pds') }} as pds on scenarios.scenario = pds.scenario and positions.firm_id = pds.firm_id
