{{ config(
    materialized='daily_mart',
    pre_hook=["{{ delete_tails(ref('int_changed_pds')) }}", '{{ renew_benchmarked_columns() }}'],
) }}

with panel_days as (
    select * from {{ outdated(ref('int_pd_days'), ref('int_changed_pds')) }} as days
),

results as (
    {{ scored('panel_days') }}
),

benchmarks as (
    select * from {{ ref('int_pd_benchmarks') }}
)

select
    results.firm_id,
    results.date,
    pd_1y,
    implied_rating,
    basis,
    trained_through,
    status,
    is_in_default,
    refit_date,
    rating_method,
    agency,
    edp_1y,
    distance_to_default,
    total_liabilities / (equity + total_liabilities) as leverage,
    log_volatility,
    past_return,
    net_income / (equity + total_liabilities) as profitability,
    cash / (equity + total_liabilities) as cash_ratio,
    {% for name, value in against_benchmarks('log_market_cap', 'close').items() %}
        {{ value }} as {{ name }},
    {% endfor %}
    ln(if(equity is null, null, if(bond_spread < 0.0001, 0.0001, bond_spread))) as log_spread,
    if(by_accounts, null, log_hazard) as log_hazard,
    contribution_distance_to_default,
    contribution_leverage,
    contribution_log_volatility,
    contribution_past_return,
    contribution_profitability,
    contribution_cash_ratio,
    {% for unused in ('relative_size', 'price_level', 'log_spread') %}
        if(contribution_intercept is null, null, cast(0 as double)) as contribution_{{ unused }},
    {% endfor %}
    contribution_intercept,
    pd_grade,
    implied_notch,
    log_debt_ratio,
    log_recent_volatility,
    if(equity is null, null, drawdown) as drawdown,
    earnings,
    cash_cover,
    cash_burn,
    equity_burn,
    log_market_cap,
    dividend_cover,
    log_book_value,
    book_leverage,
    per_usd
from results
left join benchmarks
    on
        coalesce(results.currency, '') = benchmarks.currency
        and cast(date_trunc('month', results.date) as date) = benchmarks.month
