-- One row per currency of the firms, date and tenor; the empty text stands for firms with no stated currency.
-- A curve with no currency serves every firm, and a firm with none takes the curve if there is only one.
with points as (
    select * from {{ ref('stg_yield_curve') }}
    where is_usable
),

currencies as (
    select coalesce(currency, '') as currency
    from {{ ref('int_firms') }}
    group by all
)

select
    currencies.currency,
    points.date,
    points.tenor_years,
    points.yield,
    points.file_id,
    points.line
from points
inner join currencies
    on
        points.currency is null
        or points.currency = currencies.currency
        or (currencies.currency = '' and (select count(distinct named.currency) from points as named) = 1)
qualify row_number() over (
    partition by currencies.currency, points.date, points.tenor_years order by points.currency nulls last
) = 1
