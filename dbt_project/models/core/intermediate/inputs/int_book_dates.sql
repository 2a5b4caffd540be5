{{ config(materialized='table') }}

-- One row. A loan tape or an override is often a few days newer than the last price, so they count until the prices
-- would be out of date. The book is valued on the later of the last price and the last tape.
with market as (
    select
        max(as_of_date) as last_price_date,
        last_price_date + {{ setting('checks.price_age_days') }} as last_usable_date
    from {{ ref('int_firms') }}
)

select
    market.last_usable_date,
    greatest(market.last_price_date, max(exposures.date)) as book_date
from market
left join {{ ref('stg_exposures') }} as exposures on market.last_usable_date >= exposures.date
group by market.last_price_date, market.last_usable_date
