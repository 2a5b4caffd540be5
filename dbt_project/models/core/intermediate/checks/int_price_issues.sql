-- Price rows that cannot be right.
with prices as (
    select
        *,
        (select max(firms.last_date) from {{ ref('int_firms') }} as firms) as as_of_date
    from {{ ref('stg_prices') }}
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
