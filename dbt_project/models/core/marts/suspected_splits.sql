with suspected as (
    select
        *,
        greatest(suspected_ratio, 1 / suspected_ratio) as size,
        if(size < 1.75, 1.5, round(size)) as round_size
    from {{ ref('int_price_event_issues') }}
    where suspected_ratio is not null
)

select
    firm_id,
    date,
    cast(if(suspected_ratio > 1, round_size, 1 / round_size) as double) as ratio
from suspected
order by firm_id, date
