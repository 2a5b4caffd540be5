{{ config(materialized='table') }}

-- One row per firm, agency and date with a rating that is understood.
with ratings as (
    select * from {{ ref('stg_ratings') }}
),

symbols as (
    select * from {{ ref('int_rating_symbols') }}
)

select
    ratings.firm_id,
    ratings.agency_key,
    min(ratings.agency) over (partition by ratings.agency_key) as agency,
    ratings.date,
    if(contains(ratings.stated_rating, symbols.mixed_case_rating), symbols.mixed_case_rating, symbols.rating)
        as rating,
    symbols.notch,
    symbols.action,
    ratings.file_id,
    ratings.line
from ratings
inner join symbols on ratings.symbol = symbols.symbol
-- Two spellings of an agency can put two rows on one day; the one loaded last holds.
qualify row_number() over (
    partition by ratings.firm_id, ratings.agency_key, ratings.date order by ratings.file_id desc, ratings.line desc
) = 1
