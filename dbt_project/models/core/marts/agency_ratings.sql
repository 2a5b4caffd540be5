{{ config(tags=['rated']) }}

with actions as (
    select * from {{ ref('int_rating_actions') }}
),

notches as (
    select * from {{ ref('rating_notches') }}
),

rates as (
    select * from {{ ref('int_default_rates') }}
)

select
    actions.firm_id,
    actions.agency,
    actions.date,
    actions.rating,
    actions.action,
    actions.notch,
    notches.grade,
    notches.class,
    rates.default_rate,
    rates.default_rate_source,
    -- A default lasts until it is cured.
    if(actions.action = 'rated', cast(actions.date + to_months({{ setting('ratings.max_age_months') }}) as date), null)
        as expires_on,
    actions.rank,
    rates.default_rate_1y
from actions
left join notches on actions.notch = notches.notch
left join rates
    on
        actions.agency_key = rates.agency_key
        and coalesce(cast(actions.notch as varchar), actions.rating)
        = coalesce(cast(rates.notch as varchar), rates.own_grade)
order by actions.firm_id, actions.agency, actions.date
