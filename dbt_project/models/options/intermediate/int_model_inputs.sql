-- One row per firm-day, with what the models read and, for each group of inputs, the status that it forces.
with panel as not materialized (
    select * from {{ ref('firm_panel') }}
),

first_spreads as (
    select
        firm_id,
        min(date) as date
    from panel
    where bond_spread is not null
    group by firm_id
),

judged as (
    select
        *,
        {{ input_problems() }}
    from panel
)

select
    judged.firm_id,
    judged.date,
    -- Market caps in different currencies cannot be pooled.
    concat(judged.currency, '/', judged.industry) as peers,
    judged.market_cap,
    judged.total_liabilities,
    judged.current_liabilities,
    judged.short_term_debt,
    judged.other_current_liabilities,
    judged.long_term_bonds,
    judged.other_long_term_liabilities,
    judged.debt_due_next,
    judged.equity_vol,
    judged.equity_drift,
    judged.dividend_yield,
    judged.risk_free_rate,
    judged.payables_rate,
    judged.bond_spread,
    judged.bond_price,
    judged.trading_days,
    judged.is_counted,
    judged.price_event,
    judged.price_event_date,
    judged.price_event_factor,
    coalesce(judged.date >= first_spreads.date, false) as has_spread_history,
    judged.balance_problem,
    judged.rate_problem,
    judged.vol_problem
from judged
left join first_spreads on judged.firm_id = first_spreads.firm_id
