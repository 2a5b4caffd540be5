-- One row per price row, with the close and the share count as they were on the day. Money is as quoted, and
-- fx_rate turns it into the firm's currency.
with prices as (
    select * from {{ ref('stg_prices') }}
),

splits as (
    select * from {{ ref('int_split_factors') }}
),

traded as not materialized (
    select
        prices.firm_id,
        prices.date,
        coalesce(on_day.split_factor, 1) as split_factor,
        coalesce(on_day.share_factor, 1) as share_factor,
        coalesce(on_download.split_factor, 1) as download_split_factor,
        -- Some vendors divide old closes by later splits, while statements keep their counts as reported.
        prices.close * coalesce(
            on_download.split_factor / on_day.split_factor, on_day.close_adjustment, 1
        ) as close,
        if(prices.shares_outstanding > 0, prices.shares_outstanding, null)
        / if(prices.split_adjusted_through is null, coalesce(on_day.share_adjustment, 1), 1) as shares_outstanding,
        if(prices.adj_close > 0, prices.adj_close, null) as adj_close,
        {{ setting('prices.infer_dividends') }} and prices.adj_close_lacks_dividends is not true as shows_dividends,
        prices.market_cap,
        if(converted.firm_id is null, 1, converted.fx_rate) as fx_rate,
        prices.volume,
        prices.supplied_vol,
        prices.supplied_drift,
        prices.supplied_rate,
        if(prices.dividend_yield >= 0, prices.dividend_yield, null) as dividend_yield
    from prices
    left join splits as on_day
        on
            prices.firm_id = on_day.firm_id
            and prices.date >= on_day.valid_from
            and prices.date < on_day.valid_before
    left join splits as on_download
        on
            prices.firm_id = on_download.firm_id
            and prices.split_adjusted_through >= on_download.valid_from
            and prices.split_adjusted_through < on_download.valid_before
    left join {{ ref('int_price_conversions') }} as converted
        on prices.firm_id = converted.firm_id and prices.date = converted.date
),

priced as (
    select * from traded
    where coalesce(close, market_cap) is not null
),

-- Saito and Moridaira (1998), 2.3.2: a day without a price has the last one.
carried as (
    select
        blank.* replace (
            priced.close * (priced.split_factor / blank.split_factor) as close,
            priced.shares_outstanding * (blank.share_factor / priced.share_factor) as shares_outstanding,
            priced.adj_close as adj_close,
            priced.download_split_factor as download_split_factor,
            priced.market_cap as market_cap,
            priced.fx_rate as fx_rate,
            0 as volume
        )
    from traded as blank
    asof left join priced on blank.firm_id = priced.firm_id and blank.date > priced.date
    where {{ setting('prices.carry_forward') }} and coalesce(blank.close, blank.market_cap) is null
)

select * from traded
where not {{ setting('prices.carry_forward') }} or coalesce(close, market_cap) is not null
union all
select * from carried
