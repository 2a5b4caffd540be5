-- One row per firm with a balance on the loan tape, and the worst that the tape says of it. Such a firm keeps a
-- probability when any other would be left without.
with latest_rows as (
    select balances.*
    from {{ ref('stg_exposures') }} as balances
    inner join {{ ref('int_book_dates') }} as dates on balances.date <= dates.last_usable_date
    qualify balances.date = max(balances.date) over (partition by balances.exposure_id)
)

select
    firm_id,
    max(days_past_due) as days_past_due,
    bool_or(stated_stage = 3) as is_impaired
from latest_rows
where (amount > 0 or undrawn_amount > 0) and firm_id is not null
group by firm_id
