-- Whichever of two neighbouring closes was made later has explained the move between them.
with closes as (
    {{ current_closes() }}
)

select changes.* exclude (closed_at)
from {{ ref('provision_change_versions') }} as changes
semi join closes
    on
        changes.close_date = closes.close_date
        and changes.previous_close_date = closes.previous_close_date
        and changes.closed_at = greatest(closes.closed_at, closes.previous_closed_at)
order by changes.close_date, changes.exposure_id, changes.cause
