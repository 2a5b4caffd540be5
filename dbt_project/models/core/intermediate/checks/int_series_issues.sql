-- What kind of series a firm's prices are, where that bears on its volatility. One finding each, at its first row.
with series as (
    select
        firm_id,
        min(date) filter (
            where days_without_trade >= {{ setting('checks.illiquid_share') }} * {{ setting('volatility.window') }}
        ) as thin_from,
        if(
            count(*) filter (where trading_days > 4 and days_left_out = 0) > count(*) / 2,
            min(date) filter (where vol_source <> 'supplied'),
            null
        ) as sparse_from,
        min(date) filter (where log_return is not null and coalesce(close, shares_outstanding) is null) as caps_from
    from {{ ref('firm_panel') }}
    group by firm_id
),

placed as (
    select
        series.firm_id,
        starts.date,
        starts.nature,
        prices.file_id,
        prices.line
    from series
    cross join (
        values ('thin', series.thin_from), ('sparse', series.sparse_from), ('caps', series.caps_from)
    ) as starts (nature, date)
    inner join {{ ref('stg_prices') }} as prices on series.firm_id = prices.firm_id and starts.date = prices.date
)

{{ findings('placed', 'firm_id, date, file_id, line', [
    ("nature = 'thin'", 'warning', 'thin_trading',
        'Many days of the window have no trade. Volatility rests on the days that have one (prices.follow_elapsed_time), and the price may be out of date.'),
    ("nature = 'sparse'", 'info', 'sparse_prices',
        'The closes are weekly or further apart, and are scaled so (prices.follow_elapsed_time). Volatility is then good to about 10% of itself, or 20% if monthly.'),
    ("nature = 'caps'", 'info', 'returns_from_market_cap',
        'There is no close. Without an adjusted one, returns are those of the market cap, and an issue of shares counts as a return.'),
]) }}
