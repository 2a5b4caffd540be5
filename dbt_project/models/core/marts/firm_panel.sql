{{ config(materialized='daily_mart', pre_hook="{{ delete_tails(ref('int_changed_firms')) }}") }}

with prices as (
    select * replace (close * fx_rate as close, market_cap * fx_rate as market_cap)
    from {{ outdated(ref('int_prices')) }} as prices
),

balances as (
    select * from {{ ref('int_balance_timeline') }}
),

firms as (
    select * from {{ ref('int_firms') }}
),

histories as (
    select * from {{ ref('int_price_histories') }}
),

rates as (
    select * from {{ ref('int_daily_rates') }}
),

bonds as (
    select * from {{ ref('int_bond_spreads') }}
),

issuers as (
    select * from {{ ref('int_issuer_spreads') }}
),

defaults as (
    select * from {{ ref('int_default_spells') }}
),

days as (
    select
        prices.* exclude (shares_outstanding),
        balances.* exclude (firm_id, shares_outstanding),
        coalesce(
            prices.shares_outstanding,
            balances.shares_outstanding * (prices.share_factor / balances.count_factor)
        ) as shares,
        case
            when prices.market_cap is not null then 'supplied'
            when prices.shares_outstanding is not null then 'price_shares'
            when balances.shares_outstanding is not null then 'statement_shares'
        end as market_cap_source,
        coalesce(prices.market_cap, prices.close * shares) as equity
    from prices
    asof left join balances on prices.firm_id = balances.firm_id and prices.date >= balances.valid_from
)

select
    days.firm_id,
    days.date,
    firms.industry,
    firms.currency,
    days.close,
    days.volume,
    days.shares as shares_outstanding,
    days.equity as market_cap,
    days.market_cap_source,
    if(days.market_cap_source = 'statement_shares', days.shares_known_on, null) as shares_known_on,
    days.dividend_yield,
    days.total_liabilities,
    days.current_liabilities,
    days.short_term_debt,
    days.other_current_liabilities,
    days.long_term_bonds,
    days.other_long_term_liabilities,
    days.is_bucket_split_assumed,
    days.debt_due_next,
    days.total_assets,
    days.cash,
    {{ income_in_force('days', 'days.date') }} as net_income,
    days.period_end as statement_period_end,
    days.available_on as statement_available_on,
    days.currency as statement_currency,
    days.date > days.fresh_through as is_statement_stale,
    histories.log_return,
    cast(histories.days_since_previous_price as integer) as days_since_previous_price,
    histories.n_returns,
    coalesce(days.supplied_vol, histories.vol) as equity_vol,
    coalesce(days.supplied_drift, histories.drift) as equity_drift,
    case
        when days.supplied_vol is not null then 'supplied'
        when histories.vol is null then null
        when histories.fit_status <> 'ok' then 'historical'
        else {{ setting('volatility.method') }}
    end as vol_source,
    histories.fit_status as vol_fit_status,
    histories.is_refit as is_vol_refit,
    cast(histories.days_without_trade as integer) as days_without_trade,
    cast(histories.no_trade_run as integer) as no_trade_run,
    coalesce(days.supplied_rate, rates.risk_free_rate) as risk_free_rate,
    coalesce(days.supplied_rate, rates.payables_rate) as payables_rate,
    if(days.supplied_rate is null, rates.curve_date, null) as curve_date,
    if(days.supplied_rate is null, days.date > rates.fresh_through, false) as is_curve_stale,
    coalesce(bonds.spread, issuers.spread) as bond_spread,
    case
        when bonds.is_weight_assumed then 'bonds_equal_weight'
        when bonds.spread is not null then 'bonds'
        when issuers.spread is not null then 'issuer'
    end as spread_source,
    coalesce(bonds.quote_date, issuers.quote_date) as spread_date,
    cast(coalesce(bonds.n_bonds, 0) as integer) as n_bonds,
    bonds.price as bond_price,
    defaults.firm_id is not null as is_in_default,
    coalesce(days.supplied_rate, rates.one_year_rate) as one_year_rate,
    coalesce(days.market_cap_source = 'statement_shares' and days.date > days.shares_fresh_through, false)
        as is_share_count_stale,
    case
        when days.net_income is not null then days.period_end
        when days.date <= days.income_fresh_through then days.income_period_end
    end as income_period_end,
    coalesce(days.supplied_vol, histories.recent_vol) as recent_vol,
    histories.drawdown,
    histories.trading_days,
    histories.is_counted,
    cast(histories.days_left_out as integer) as days_left_out,
    list_extract({{ price_events() }}, nullif(histories.event, 0)) as price_event,
    histories.event_date as price_event_date,
    histories.event_factor as price_event_factor,
    days.equity * coalesce(days.dividend_yield, if(days.shows_dividends, histories.paid_yield, null)) as dividends,
    coalesce(days.supplied_vol, histories.year_vol) as year_vol,
    coalesce(days.supplied_drift, histories.year_drift) as year_drift,
    days.supplied_drift is not null as is_drift_supplied
from days
inner join firms on days.firm_id = firms.firm_id
inner join histories on days.firm_id = histories.firm_id and days.date = histories.date
left join rates on coalesce(firms.currency, '') = rates.currency and days.date = rates.date
left join bonds on days.firm_id = bonds.firm_id and days.date = bonds.date
left join issuers on days.firm_id = issuers.firm_id and days.date = issuers.date
left join defaults on days.firm_id = defaults.firm_id and {{ is_in_spell('defaults', 'days.date') }}
