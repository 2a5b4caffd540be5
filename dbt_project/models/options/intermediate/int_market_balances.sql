-- One row per firm-day from the firm's first spread on, with its debt and assets at market value and its debt
-- at the horizon. Iwata (2000), equations 6 and 8.
with valued as (
    select
        *,
        short_term_debt + long_term_bonds * coalesce(bond_price / 100, 1) + other_long_term_liabilities
            as risky_debt,
        other_current_liabilities * exp(-payables_rate * {{ setting('rates.payables_years') }}) as payables
    from {{ ref('int_model_inputs') }}
    where has_spread_history
)

select
    firm_id,
    date,
    market_cap,
    dividend_yield,
    risk_free_rate,
    bond_spread,
    equity_vol,
    vol_problem,
    trading_days,
    is_counted,
    price_event,
    price_event_date,
    price_event_factor,
    risky_debt,
    risky_debt + payables as debt_value,
    market_cap + risky_debt + payables as asset_value,
    risky_debt * exp((risk_free_rate + bond_spread) * {{ setting('horizon_years') }})
    + payables * exp(risk_free_rate * {{ setting('horizon_years') }}) as default_point,
    bond_price is not null and long_term_bonds > 0 as has_priced_bonds,
    coalesce(balance_problem, rate_problem, if({{ has_negative_bucket() }}, 'invalid_input', null)) as asset_problem,
    coalesce(asset_problem, if(bond_spread is null, 'stale_input', null)) as problem
from valued
