{{ config(materialized='table') }}

-- The rows of int_model_inputs that a model without a window must solve, with the columns that such models read.
select
    inputs.firm_id,
    inputs.date,
    inputs.market_cap,
    inputs.total_liabilities,
    inputs.current_liabilities,
    inputs.debt_due_next,
    inputs.equity_vol,
    inputs.equity_drift,
    inputs.dividend_yield,
    inputs.risk_free_rate,
    inputs.bond_spread,
    inputs.has_spread_history,
    inputs.balance_problem,
    inputs.rate_problem,
    inputs.vol_problem
from {{ ref('int_model_inputs') }} as inputs
semi join {{ ref('int_changed_days') }} as changed on inputs.firm_id = changed.firm_id and inputs.date = changed.date
