{{ config(materialized='table') }}

-- One row per scenario, portfolio and firm. Loans to one firm default together, so they are added up. Those without
-- a result have a row of their own, with a null probability.
with exposures as (
    select
        *,
        unnest(list_distinct([portfolio, 'all'])) as counted_in
    from {{ ref('expected_loss') }}
),

positions as (
    select
        counted_in as portfolio,
        cast(dense_rank() over (order by counted_in) as integer) as portfolio_number,
        firm_id,
        currency,
        status = 'ok' as has_result,
        count(*) filter (where stated_amount is distinct from 0) as n_exposures,
        count(*) filter (where amount is null or amount < 0) as n_without_amount,
        coalesce(fsum(greatest(amount, 0) order by exposure_id), 0) as amount,
        fsum(amount * lgd order by exposure_id) as loss_at_default
    from exposures
    group by counted_in, firm_id, currency, has_result
),

scenarios as (
    select 'base' as scenario
    union all
    select unnest(map_keys({{ scenarios() }})) as scenario
),

stressed as (
    select
        scenarios.scenario,
        positions.*,
        borrowers.industry,
        case
            when not positions.has_result then null
            when shocked.pd_1y is null or borrowers.is_in_default then borrowers.pd_1y
            when borrowers.pd_source = 'model' then shocked.pd_1y
            when shocked.pd_1y = shocked.base_pd_1y then borrowers.pd_1y
            -- An override's odds move as the model's do.
            else
                borrowers.pd_1y * shocked.pd_1y * (1 - shocked.base_pd_1y) / (
                    borrowers.pd_1y * shocked.pd_1y * (1 - shocked.base_pd_1y)
                    + (1 - borrowers.pd_1y) * (1 - shocked.pd_1y) * shocked.base_pd_1y
                )
        end as pd_1y
    from positions
    cross join scenarios
    left join {{ ref('int_borrowers') }} as borrowers on positions.firm_id = borrowers.firm_id
    left join {{ ref('scenario_pd') }} as shocked
        on scenarios.scenario = shocked.scenario and positions.firm_id = shocked.firm_id
)

select * from stressed
