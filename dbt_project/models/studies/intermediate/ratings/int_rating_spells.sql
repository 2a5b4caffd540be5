{{ config(materialized='table') }}

-- One row per series, firm and unbroken stay in a rating. A null to_rating means that the stay was censored.
-- A run is the stays that follow on each other, up to a withdrawal, a lapse, a default or the end.
with events as (
    select
        *,
        least(next_date, lapse_date, default_date, observed_through) as end_date,
        case end_date when default_date then default_rating when next_date then next_rating end as to_rating
    from {{ ref('int_rating_events') }}
),

linked as (
    select
        *,
        coalesce(lag(to_rating) over by_date = default_rating, true) as starts_run,
        -- An affirmation, or a move within a letter, ends no stay.
        starts_run or lag(rating) over by_date <> rating as starts_stay
    from events
    window by_date as (partition by agency, model, rating_method, firm_id order by date)
),

numbered as (
    select
        *,
        count(*) filter (where starts_run) over by_date as run,
        max(date) filter (where starts_stay) over by_date as start_date
    from linked
    window by_date as (partition by agency, model, rating_method, firm_id order by date)
)

select
    agency,
    model,
    rating_method,
    firm_id,
    run,
    rating as from_rating,
    position as from_position,
    start_date,
    end_date,
    to_rating,
    default_rating,
    -- Failing firms are often delisted first. Their implied ratings lapse, but their defaults are still recorded.
    to_rating is null and model <> 'agency' as is_followed,
    coalesce(to_rating is null and model = 'agency' and end_date in (next_date, lapse_date), false) as is_withdrawn,
    if(default_date <= observed_through, default_date, null) as default_date,
    observed_through
from numbered
where to_rating is distinct from rating
