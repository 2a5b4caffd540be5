-- Merton's distance without solving his equations. Bharath and Shumway (2008).
with solved as (
    select
        *,
        naive_solve(market_cap, equity_vol, equity_drift, total_liabilities, {{ setting('horizon_years') }})
            as solution
    from {{ ref('int_changed_inputs') }}
)

select
    firm_id,
    date,
    market_cap,
    dividend_yield,
    solution.asset_value,
    solution.asset_vol,
    solution.asset_drift,
    total_liabilities as default_point,
    solution.distance_to_default,
    {{ drift_caution('solution') }} as caution,
    coalesce(balance_problem, vol_problem, if(equity_drift is null, 'short_history', solution.status)) as status
from solved
