-- One row per currency and calendar day from its first curve to the last price, with the curve in force.
with spans as (
    select
        * exclude (tenors, yields),
        least(
            lead(date) over (partition by currency order by date) - 1,
            (select max(firms.last_row_date) from {{ ref('int_firms') }} as firms)
        ) as holds_through
    from {{ ref('int_curves') }}
)

select
    currency,
    if(is_flat, null, date) as curve_date,
    fresh_through,
    risk_free_rate,
    one_year_rate,
    payables_rate,
    {{ each_day('spans.date', 'holds_through') }} as date
from spans
