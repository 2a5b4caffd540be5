with closes as (
    {{ current_closes() }}
)

select loans.* exclude (figures)
from {{ ref('closed_loss_versions') }} as loans
semi join closes on loans.closed_at = closes.closed_at
order by loans.close_date, loans.exposure_id
