select
    firm_id,
    cast(year(date) as integer) as year,
    count(*) as n_days,
    count(*) filter (where no_trade_run > 0) as n_days_without_trade,
    max(no_trade_run) as longest_no_trade_run,
    cast(sum(days_left_out) as bigint) as n_days_left_out
from {{ ref('firm_panel') }}
group by all
order by all
