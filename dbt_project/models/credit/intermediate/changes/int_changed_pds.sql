-- One row per firm whose firm_pd must be recomputed, from `from_date` on: for its own sake, or after a changed refit.
select
    firm_id,
    least(
        changed.from_date,
        (
            select min(months.month) from {{ ref('int_month_digests') }} as months
            where {{ is_pending() }}
        )
    ) as from_date
from {{ ref('int_firms') }}
full join {{ ref('int_changed_firms') }} as changed using (firm_id)
