-- What shows only once prices, statements and curves are joined.
with panel as not materialized (
    select * from {{ ref('firm_panel') }}
),

prices as not materialized (
    select * from {{ ref('stg_prices') }}
),

statement_spans as (
    select
        firm_id,
        statement_available_on,
        exp(favg(ln(if(market_cap > 0 and total_liabilities > 0, market_cap / total_liabilities, null)))) as ratio,
        exp(favg(ln(if(market_cap > 0 and total_assets > 0, market_cap / total_assets, null)))) as assets_ratio,
        min(date) filter (where is_statement_stale) as stale_from,
        count(*) filter (where market_cap is null and close is not null) as n_without_shares
    from panel
    group by all
),

statements as (
    select
        statement_spans.*,
        ratio not between 1 / {{ setting('checks.scale_ratio') }} and {{ setting('checks.scale_ratio') }}
            as is_far_from_debt,
        -- The market seldom pays several times its assets for a firm that has a loss and little equity.
        assets_ratio > {{ setting('checks.assets_ratio') }}
        / if(in_force.net_income < 0 and in_force.total_liabilities > 0.8 * in_force.total_assets, 6, 1)
            as is_above_assets,
        in_force.period_end as date,
        in_force.file_id,
        in_force.line
    from statement_spans
    inner join {{ ref('int_statements_in_force') }} as in_force
        on statement_spans.firm_id = in_force.firm_id and statement_spans.statement_available_on = in_force.available_on
),

stale_counts as (
    select
        counts.firm_id,
        counts.shares_date as date,
        counts.file_id,
        counts.line,
        min(panel.date) as stale_from
    from panel
    inner join {{ ref('int_share_counts') }} as counts
        on panel.firm_id = counts.firm_id and panel.shares_known_on = counts.known_on
    where panel.is_share_count_stale and not panel.is_statement_stale
    group by all
),

interruptions as (
    select
        panel.firm_id,
        panel.date,
        panel.no_trade_run = least({{ setting('checks.no_trade_run') }}, {{ setting('volatility.window') }} - 1)
            as is_long_run,
        panel.no_trade_run,
        panel.days_since_previous_price,
        panel.price_event,
        prices.file_id,
        prices.line
    from panel
    inner join prices on panel.firm_id = prices.firm_id and panel.date = prices.date
    where is_long_run or panel.days_since_previous_price > {{ setting('checks.price_age_days') }}
),

curve_gaps as (
    select
        coalesce(currency, 'no_stated_currency') as currency,
        risk_free_rate is null as is_absent,
        min(date) as date,
        max(date) as last_date,
        count(*) as n_rows
    from panel
    where risk_free_rate is null or is_curve_stale
    group by all
)

{{ findings('statements', 'firm_id, date, file_id, line', [
    ('is_above_assets and is_far_from_debt is not true', 'warning', 'scale_mismatch.assets',
        'Market cap is {assets_ratio:.4g} times total assets. Is the statement in thousands, or the price in cents or another currency?'),
    ('is_far_from_debt', 'warning', 'scale_mismatch',
        'Market cap is {ratio:.4g} times total liabilities. Is one in thousands or millions, or in another currency?'),
    ('stale_from is not null', 'warning', 'stale_statement',
        'No newer statement follows, so there are no daily results from {stale_from}.'),
    ('n_without_shares > 0', 'warning', 'missing_shares',
        'No share count or market cap is known, so {n_without_shares} rows have no result.'),
]) }}
union all by name
{{ findings('stale_counts', 'firm_id, date, file_id, line', [
    ('true', 'warning', 'stale_share_count',
        'No newer share count follows within statements.max_age_months, so there are no daily results from {stale_from}.'),
]) }}
union all by name
{{ findings('interruptions', 'firm_id, date, file_id, line', [
    ('is_long_run', 'warning', 'no_trades',
        'This is day {no_trade_run} in a row without a trade. The price is out of date, which can make a firm look safe.'),
    ('days_since_previous_price > ' ~ setting('checks.price_age_days') ~ " and price_event is distinct from 'history_restart'", 'warning', 'price_gap',
        'The previous price is {days_since_previous_price} days old, and one return spans that time.'),
]) }}
union all by name
{{ findings('curve_gaps', 'date', [
    ('is_absent', 'error', 'no_curve',
        '{n_rows:,} rows in {currency:words} from {date} to {last_date} have no yield curve, and no result where a rate is needed.'),
    ('not is_absent', 'error', 'stale_curve',
        '{n_rows:,} rows in {currency:words} from {date} to {last_date} have a stale yield curve, and no result where a rate is needed.'),
]) }}
