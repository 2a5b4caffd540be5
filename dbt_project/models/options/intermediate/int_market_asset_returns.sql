{{ config(materialized='table') }}

-- The rows of int_market_balances that a change reaches, with the volatility and the mean of their assets' returns.
with balances as (
    select
        *,
        -- Assets need no quote until bonds have been priced, so the days between rare quotes still give returns.
        if(bool_or(has_priced_bonds) over (partition by firm_id order by date), problem, asset_problem) is null
            as has_assets
    from ({{ of_firms_to_solve(ref('int_market_balances')) }}) as balances
    where {{ model_is_on('riv_drift') }} or {{ model_is_on('asset_hv') }}
),

estimates as (
    select
        firm_id,
        unnest(
            _volatility_series(
                list({ {{ timing_fields() }}, 'log_price': ln(if(has_assets, asset_value, null)) }),
                from_date,
                {{ volatility_settings("'historical'", setting('structural.asset_window')) }}
            ),
            recursive := true
        )
    from balances
    group by firm_id, from_date
)

select
    balances.* replace (coalesce(balances.problem, if(estimates.vol is null, 'short_history', null)) as problem),
    estimates.vol as historical_vol,
    estimates.drift as historical_drift
from balances
inner join estimates on balances.firm_id = estimates.firm_id and balances.date = estimates.date
