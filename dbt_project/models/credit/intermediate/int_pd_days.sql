-- One row per panel row, with the figures that pd_1y rests on and the refit that scores it.
with panel as (
    select
        *,
        {{ input_problems() }}
    from {{ ref('firm_panel') }}
)

select
    firm_id,
    date,
    -- A mistyped date may lie beyond the last refit.
    least({{ refit_date_of('date') }}, (select max(calendar.refit_date) from {{ ref('int_pd_calendar') }} as calendar))
        as refit_date,
    currency,
    is_in_default,
    coalesce(balance_problem, rate_problem, vol_problem) as problem,
    close,
    market_cap,
    equity_vol,
    recent_vol,
    equity_drift,
    drawdown,
    total_liabilities,
    total_assets,
    cash,
    net_income,
    one_year_rate,
    dividend_yield,
    dividends,
    bond_spread
from panel
