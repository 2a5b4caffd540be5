{{ config(materialized='table') }}

-- One row per change of an implied rating out of default. A history ends with a default or a year without a
-- rating; its first rating counts as a change, and last_date is the day of its last.
with ratings as (
    select
        ratings.*,
        days.next_default_date,
        lag(ratings.grade) over by_date as previous_grade,
        coalesce(
            lag(least(days.next_default_date, ratings.date + 366)) over by_date < ratings.date, true
        ) as is_first,
        coalesce(lead(ratings.date) over by_date > least(days.next_default_date, ratings.date + 366), true) as is_last
    from {{ ref('implied_ratings') }} as ratings
    inner join {{ ref('int_sampled_days') }} as days on ratings.firm_id = days.firm_id and ratings.date = days.date
    where not ratings.is_in_default
    window
        by_date as (partition by ratings.firm_id, ratings.model, ratings.agency, ratings.method order by ratings.date)
    qualify is_first or is_last or ratings.grade <> previous_grade
)

select
    firm_id,
    model,
    agency,
    method,
    date,
    grade,
    rating,
    next_default_date,
    min(date) filter (where is_last) over (partition by firm_id, model, agency, method order by date desc) as last_date
from ratings
qualify is_first or grade <> previous_grade
