-- Assets drift at the mean of the returns on equity and on debt. Saito and Moridaira (1998), equations 10 to 13.
with solved as (
    select
        *,
        boness_solve(
            market_cap,
            equity_vol,
            equity_drift,
            total_liabilities,
            {{ setting('structural.debt_drift') }},
            {{ setting('horizon_years') }}
        ) as solution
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
    -- The drift also values the assets, which undoes most of it until it nears 100%.
    if(abs(solution.asset_drift) * {{ setting('horizon_years') }} > 1, 'set_by_drift', null) as caution,
    coalesce(balance_problem, vol_problem, if(equity_drift is null, 'short_history', solution.status)) as status
from solved
