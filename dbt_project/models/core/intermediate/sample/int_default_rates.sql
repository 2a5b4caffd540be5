{{ config(materialized='table') }}

-- One row per agency and notch, with its default rate over one year and over the horizon. The agency key
-- `built_in`, which no real name reduces to, holds the built-in table alone. A lender's own grade has a row, with
-- no notch, only where its rate is supplied.
with notches as (
    select * from {{ ref('rating_notches') }}
),

agencies as (
    select agency_key from {{ ref('int_rating_actions') }}
    where notch is not null
    union distinct
    select 'built_in' as agency_key
),

supplied as (
    select
        rates.agency_key,
        rates.horizon_years,
        rates.default_rate,
        notches.notch,
        notches.letter_rating,
        -- A table by letter alone (BBB, with no BBB+ or BBB-) speaks for each notch of the letter.
        bool_and(notches.sp_rating = notches.letter_rating)
            over (partition by rates.agency_key, notches.letter_rating) as is_for_letter
    from {{ ref('stg_default_rates') }} as rates
    inner join {{ ref('int_rating_symbols') }} as symbols on rates.symbol = symbols.symbol
    inner join notches on symbols.notch = notches.notch
    where rates.is_usable
),

matched as (
    select
        agencies.agency_key,
        notches.notch,
        notches.default_rate_pct / 100 as built_in_rate,
        supplied.horizon_years,
        supplied.default_rate
    from agencies
    cross join notches
    left join supplied
        on
            agencies.agency_key = supplied.agency_key
            and notches.letter_rating = supplied.letter_rating
            and (notches.notch = supplied.notch or supplied.is_for_letter)
    union all by name
    select
        grades.agency_key,
        grades.rating as own_grade,
        rates.horizon_years,
        rates.default_rate
    from {{ ref('int_own_grades') }} as grades
    inner join {{ ref('stg_default_rates') }} as rates
        on grades.agency_key = rates.agency_key and grades.grade_key = {{ grade_key('rates.stated_rating') }}
    where rates.is_usable and not grades.is_default
),

by_horizon as (
    select
        * exclude (horizon_years, default_rate),
        max(default_rate) filter (where horizon_years = 1) as one_year_rate,
        max(default_rate) filter (where horizon_years = {{ setting('horizon_years') }}) as horizon_rate
    from matched
    group by all
)

select
    agency_key,
    notch,
    own_grade,
    coalesce(one_year_rate, built_in_rate) as default_rate_1y,
    coalesce(
        horizon_rate,
        if(
            {{ setting('horizon_years') }} = 1,
            default_rate_1y,
            1 - power(1 - default_rate_1y, {{ setting('horizon_years') }})
        )
    ) as default_rate,
    if(coalesce(horizon_rate, one_year_rate) is null, 'built_in', 'supplied') as default_rate_source
from by_horizon
where coalesce(horizon_rate, default_rate_1y) is not null
