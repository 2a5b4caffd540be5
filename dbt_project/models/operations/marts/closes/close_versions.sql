with loans as (
    select * from {{ ref('expected_loss') }}
    where {{ closing_date() }} is not null
),

-- Sorted, so that the last digit does not depend on the query plan.
totals as (
    select
        any_value(currency) as currency,
        count(*) filter (where status = 'ok' and exposure_at_default <> 0) as n_exposures,
        list_sum(list_sort(list(exposure_at_default) filter (where status = 'ok'))) as exposure_at_default,
        list_sum(list_sort(list(stage_loss) filter (where exposure_at_default <> 0))) as stage_loss,
        count(*) filter (where status <> 'ok' and exposure_at_default is distinct from 0) as n_left_out,
        list_sum(list_sort(list(if(status = 'ok', 0, greatest(amount, 0))))) as amount_left_out
    from loans
)

select * from {{ source('history', 'close_versions') }}
union all by name
select
    {{ closing_date() }} as close_date,
    {{ closing_time() }} as closed_at,
    dates.book_date,
    totals.*,
    {{ setting('build.product_version') }} as product_version,
    {{ setting('reference.name') }} as reference_model,
    cast({{ setting('build.all_settings') }} as json) as settings
from totals
cross join {{ ref('int_book_dates') }} as dates
where {{ closing_date() }} is not null
order by close_date, closed_at
