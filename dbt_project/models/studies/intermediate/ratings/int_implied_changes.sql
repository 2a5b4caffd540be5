{{ config(materialized='table') }}

-- One row per change of an implied rating or of pd_grade, out of default. A history ends with a default or a year
-- without a rating; its first rating counts as a change, and last_date is the day of its last.
with sampled as (
    select
        ratings.*,
        days.next_default_date
    from {{ ref('implied_ratings') }} as ratings
    inner join {{ ref('int_sampled_days') }} as days on ratings.firm_id = days.firm_id and ratings.date = days.date
    where not ratings.is_in_default
    union all by name
    select
        firm_id,
        date,
        'pd' as model,
        'built_in' as agency,
        'pd_grade' as method,
        pd_grade as grade,
        cast(pd_grade as varchar) as rating,
        next_default_date
    from {{ ref('int_graded_months') }}
),

ratings as (
    select
        *,
        lag(grade) over by_date as previous_grade,
        coalesce(lag(least(next_default_date, date + 366)) over by_date < date, true) as is_first,
        coalesce(lead(date) over by_date > least(next_default_date, date + 366), true) as is_last
    from sampled
    window by_date as (partition by firm_id, model, agency, method order by date)
    qualify is_first or is_last or grade <> previous_grade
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
