{{ config(materialized='table') }}

-- One row per price that is in another currency than its firm, with the last exchange rate known on its day.
with prices as (
    select
        prices.firm_id,
        prices.date,
        prices.currency,
        firms.currency as firm_currency,
        prices.file_id,
        prices.line
    from {{ ref('stg_prices') }} as prices
    inner join {{ ref('int_firms') }} as firms on prices.firm_id = firms.firm_id
    -- A bare sign, or a code that only a ticker suggests, has no rate. It passes where it fits the firm's currency.
    where not case prices.currency
        when '$' then firms.currency in ('USD', 'CAD', 'AUD', 'NZD', 'HKD', 'SGD', 'TWD', 'MXN')
        when '¥' then firms.currency in ('JPY', 'CNY')
        else firms.currency = rtrim(prices.currency, '?')
    end
),

rates as (
    select * from {{ ref('stg_fx_rates') }}
    where is_usable
    qualify row_number() over (partition by currency, date order by file_id desc, line desc) = 1
)

select
    prices.*,
    if(prices.firm_currency = 'USD', 1, to_rate.per_usd) / if(prices.currency = 'USD', 1, from_rate.per_usd) as fx_rate,
    least(from_rate.date, to_rate.date) as fx_date
from prices
asof left join rates as from_rate on prices.currency = from_rate.currency and prices.date >= from_rate.date
asof left join rates as to_rate on prices.firm_currency = to_rate.currency and prices.date >= to_rate.date
