-- One row per sampled day out of default whose horizon has run out, with what happened within it.
with days as (
    select
        *,
        date + cast(round(365 * {{ setting('horizon_years') }}) as integer) as horizon_end
    from {{ ref('int_sampled_days') }}
    where not is_in_default
)

select
    days.firm_id,
    days.date,
    coalesce(days.next_default_date <= days.horizon_end, false) as has_defaulted
from days
cross join {{ ref('int_sample_dates') }} as study
-- Defaulted rows go too: keeping only them would overstate the default rate of the last year.
where days.horizon_end <= study.outcomes_known_through or not {{ setting('evaluation.censor') }}
