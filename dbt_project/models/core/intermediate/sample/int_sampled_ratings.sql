{{ config(materialized='table') }}

-- One row per sampled day and calibration agency, with that agency's rating in force, if there is one.
with days as (
    select
        days.firm_id,
        days.date,
        agencies.agency,
        agencies.is_primary
    from {{ ref('int_sampled_days') }} as days
    cross join {{ ref('int_agencies') }} as agencies
),

latest as (
    select
        days.*,
        if(days.date < ratings.expires_on, ratings, null) as live
    from days
    asof left join {{ ref('agency_ratings') }} as ratings
        on days.firm_id = ratings.firm_id and days.agency = ratings.agency and days.date >= ratings.date
)

select
    * exclude (live),
    live.grade as agency_grade,
    live.class as agency_class,
    live.rating as agency_rating,
    live.date as agency_rating_date,
    live.default_rate as agency_default_rate
from latest
