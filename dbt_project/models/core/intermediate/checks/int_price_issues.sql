-- Price rows that cannot be right.
with prices as (
    select
        *,
        (select max(firms.last_date) from {{ ref('int_firms') }} as firms) as as_of_date
    from {{ ref('stg_prices') }}
),

conversions as (
    select
        firm_id,
        rtrim(currency, '?') as currency,
        regexp_full_match(int_price_conversions.currency, '[A-Z]{3}') as is_stated,
        firm_currency,
        fx_rate is not null as has_rate,
        count(*) as n_rows,
        max(date) as date,
        max(fx_date) as fx_date,
        arg_max(file_id, date) as file_id,
        arg_max(line, date) as line
    from {{ ref('int_price_conversions') }}
    group by all
)

{{ findings('prices', 'firm_id, date, file_id, line', [
    ('date > as_of_date', 'error', 'stray_date',
        'The date lies far beyond the other prices, which end on {as_of_date}. It seems mistyped, and moves nothing (prices.ignore_stray_dates).'),
    ('close <= 0', 'error', 'non_positive_price', 'The close is {close}, so the row has no result.'),
    ('close is null and market_cap is null', 'warning', 'missing_price', 'The close is empty, so the row has no return.'),
    ('market_cap <= 0', 'error', 'non_positive_market_cap',
        'The market cap is {market_cap}, so the row has no result.'),
    ('adj_close <= 0 and close > 0', 'warning', 'non_positive_adj_close',
        'The adjusted close is {adj_close}; returns use the close instead.'),
    ('shares_outstanding <= 0', 'warning', 'non_positive_shares.price',
        'The share count is {shares_outstanding}; that of the statements is used instead.'),
    ('supplied_vol <= 0', 'error', 'non_positive_volatility',
        'equity_vol_pct is not positive, so the row has no result.'),
    ('dividend_yield < 0', 'warning', 'negative_dividend_yield', 'dividend_yield_pct is negative, and is ignored.'),
]) }}
union all by name
{{ findings('conversions', 'firm_id, date, file_id, line', [
    ('not is_stated', 'error', 'mixed_currencies.unstated_price',
        'By their sign or ticker, {n_rows} prices are in {currency} and the firm is in {firm_currency}, so they give no result. Give them a currency column, and load fx_rates if it differs.'),
    ('is_stated and not has_rate', 'error', 'mixed_currencies.price',
        '{n_rows} prices are in {currency} and the firm is in {firm_currency}, so they give no result. Load fx_rates from their first day.'),
    ('has_rate and date - fx_date <= ' ~ setting('rates.max_age_days'), 'info', 'converted_price',
        '{n_rows} prices are converted from {currency} to {firm_currency}. Their volatility is that of the quotes.'),
    ('has_rate and date - fx_date > ' ~ setting('rates.max_age_days'), 'warning', 'stale_fx_rate.price',
        'The price is converted from {currency} to {firm_currency} at the rate of {fx_date}. Load newer fx_rates.'),
]) }}
