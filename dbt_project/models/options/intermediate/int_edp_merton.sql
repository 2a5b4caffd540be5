-- Equity is a call on the assets, struck at total liabilities. Funaki (2008), equations 7 and 8.
with solved as (
    select
        *,
        merton_solve(market_cap, equity_vol, total_liabilities, risk_free_rate, {{ setting('horizon_years') }})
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
    risk_free_rate as asset_drift,
    total_liabilities as default_point,
    solution.distance_to_default,
    coalesce(balance_problem, rate_problem, vol_problem, solution.status) as status
from solved
