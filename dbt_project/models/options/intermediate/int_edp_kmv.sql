-- As merton, but the firm fails only when it cannot pay what falls due soon. After Saito and Moridaira (1998), 5.
with inputs as (
    select
        *,
        current_liabilities + coalesce(
            debt_due_next, {{ setting('structural.kmv_long_term_share') }} * (total_liabilities - current_liabilities)
        ) as default_point,
        case
            when current_liabilities is null then 'missing_input'
            when least(current_liabilities, debt_due_next) < 0 then 'invalid_input'
            when {{ exceeds_total('current_liabilities') }} then 'invalid_input'
        end as bucket_problem
    from {{ ref('int_changed_inputs') }}
),

solved as (
    select
        *,
        merton_solve(market_cap, equity_vol, default_point, risk_free_rate, {{ setting('horizon_years') }})
            as solution
    from inputs
)

select
    firm_id,
    date,
    market_cap,
    dividend_yield,
    solution.asset_value,
    solution.asset_vol,
    risk_free_rate as asset_drift,
    default_point,
    solution.distance_to_default,
    coalesce(balance_problem, bucket_problem, rate_problem, vol_problem, solution.status) as status
from solved
