-- One row per firm whose firm_pd must be recomputed, from `from_date` on: for its own sake, or after a changed refit or
-- exchange rate. A firm without prices has few rows, and they always are. Its first price removes them.
select
    firm_id,
    least(
        if(firms.first_date is null or changed.from_date <= firms.first_date, date '-infinity', changed.from_date),
        (
            select min(months.month) from {{ ref('int_month_digests') }} as months
            where months.part <> 'benchmarks' and {{ is_pending() }}
        )
    ) as from_date
from {{ ref('int_firms') }} as firms
full join {{ ref('int_changed_firms') }} as changed using (firm_id)
