{{ config(materialized='table') }}

-- One row per series and rating that occurs in it, numbered from the best, with default last.
with ratings as (
    select
        agency,
        model,
        rating_method,
        from_rating as rating,
        default_rating,
        min(from_position) as position
    from {{ ref('int_rating_spells') }}
    group by all
),

with_default as (
    select * from ratings
    union all
    select
        agency,
        model,
        rating_method,
        default_rating as rating,
        default_rating,
        max(position) + 1 as position
    from ratings
    group by all
)

select
    agency,
    model,
    rating_method,
    rating,
    rating = default_rating as is_default,
    cast(row_number() over (partition by agency, model, rating_method order by position, rating) as integer) as state,
    cast(dense_rank() over (order by agency, model, rating_method) as integer) as series
from with_default
