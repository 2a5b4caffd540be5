{{ config(materialized='table') }}

-- One row, with the dates that divide and end the sample.
with days as (
    select * from {{ ref('int_sampled_days') }}
),

usable as (
    select * from days
    where has_inputs and not is_in_default
),

rated as (
    select usable.date
    from usable
    inner join {{ ref('int_sampled_ratings') }} as ratings
        on usable.firm_id = ratings.firm_id and usable.date = ratings.date
    where ratings.is_primary and ratings.agency_grade is not null
),

middles as (
    select
        (select {{ middle_of('date') }} from rated) as of_rated,
        (select {{ middle_of('date') }} from usable) as of_usable,
        {{ middle_of('date') }} as of_all,
        (select max(firms.as_of_date) from {{ ref('int_firms') }} as firms) as last_price_date
    from days
)

select
    last_price_date,
    coalesce({{ setting('calibration.split_date') }}, of_rated, of_usable, of_all) as split_date,
    coalesce({{ setting('evaluation.outcomes_known_through') }}, last_price_date) as outcomes_known_through
from middles
