{{ config(tags=['rated']) }}

with rated as (
    select
        model,
        agency,
        method,
        {{ half_of('implied.date', 'implied.model') }} as half,
        grade,
        agency_grade,
        count(*) as n_rows
    from {{ ref('implied_ratings') }} as implied
    where agency_grade is not null and not is_in_default
    group by all
),

by_period as (
    select
        *,
        {{ each_period() }} as period
    from rated
),

-- Every grade is tried as the guess that ignores the firm.
guesses as (
    select grade as guess from {{ ref('rating_notches') }}
    group by grade
),

guessed as (
    select
        by_period.model,
        by_period.agency,
        by_period.method,
        by_period.period,
        cast(tolerances.notches as integer) as within_notches,
        guesses.guess,
        sum(by_period.n_rows) as n_obs,
        sum(if(abs(by_period.grade - by_period.agency_grade) <= tolerances.notches, by_period.n_rows, 0)) as n_within,
        sum(if(abs(guesses.guess - by_period.agency_grade) <= tolerances.notches, by_period.n_rows, 0)) as n_guessed
    from by_period
    cross join range(3) as tolerances (notches)
    cross join guesses
    group by all
)

select
    model,
    agency,
    method,
    period,
    within_notches,
    cast(n_obs as bigint) as n_obs,
    n_within / n_obs as share,
    n_guessed / n_obs as constant_share,
    guess as constant_grade
from guessed
qualify
    row_number() over (
        partition by model, agency, method, period, within_notches order by n_guessed desc, guess
    ) = 1
order by all
