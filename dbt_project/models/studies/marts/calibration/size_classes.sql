with classes as (
    select
        *,
        unnest(range(1, len(cuts) + 2)) as class
    from {{ ref('int_size_cuts') }}
)

select
    currency,
    'size_' || class as segment,
    if(class = 1, 0, cuts[class - 1]) as lower_market_cap,
    cuts[class] as upper_market_cap,
    basis
from classes
order by currency, class
