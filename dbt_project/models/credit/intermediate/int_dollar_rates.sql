{{ config(materialized='table') }}

-- One row per currency and day from the user's first rate on, and one without a date for the shipped rate.
with shipped as (
    select * from {{ ref('dollar_rates') }}
),

supplied as (
    select rates.*
    from {{ ref('stg_fx_rates') }} as rates
    left join shipped on rates.currency = shipped.currency
    -- One that is upside down would make a small firm a giant.
    where rates.is_usable and coalesce(rates.per_usd / shipped.per_usd between 0.01 and 100, true)
    qualify row_number() over (partition by rates.currency, rates.date order by rates.file_id desc, rates.line desc) = 1
),

spans as (
    select
        *,
        least(
            lead(date) over (partition by currency order by date) - 1,
            (select max(firms.as_of_date) from {{ ref('int_firms') }} as firms)
        ) as holds_through
    from supplied
)

select
    currency,
    per_usd,
    {{ each_day('spans.date', 'holds_through') }} as date
from spans
union all by name
select * from shipped
