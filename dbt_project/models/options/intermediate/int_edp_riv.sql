-- The asset volatility at which equity is worth its market cap, given the bonds' spread. Iwata (2000), equation 9.
with solved as (
    select
        balances.*,
        _riv_solve(
            balances.market_cap,
            balances.debt_value,
            balances.risky_debt,
            balances.bond_spread,
            {{ setting('horizon_years') }}
        ) as solution
    from {{ ref('int_market_balances') }} as balances
    semi join {{ ref('int_changed_days') }} as changed
        on balances.firm_id = changed.firm_id and balances.date = changed.date
)

select
    firm_id,
    date,
    market_cap,
    dividend_yield,
    asset_value,
    solution.asset_vol,
    risk_free_rate as asset_drift,
    default_point,
    solution.distance_to_default,
    -- Assets cannot move more than their levered equity, so such a spread pays for something other than default.
    if(solution.asset_vol > equity_vol, 'asset_vol_above_equity', null) as caution,
    coalesce(problem, solution.status) as status
from solved
