{{ config(materialized='table') }}

-- int_rating_spells with series, firms and ratings as small integers, which the estimators join and sort on.
with states as (
    select * from {{ ref('int_rating_states') }}
),

spells as (
    select * from {{ ref('int_rating_spells') }}
),

firms as (
    select
        firm_id,
        cast(row_number() over (order by firm_id) as integer) as firm
    from spells
    group by firm_id
)

select
    origin.series,
    firms.firm,
    spells.run,
    origin.state as from_state,
    destination.state as to_state,
    spells.is_followed,
    spells.is_withdrawn,
    if(destination.is_default or spells.is_followed, spells.default_date, null) as default_date,
    spells.start_date,
    spells.end_date,
    -- The last day at whose end the rating still stands. An implied one stands for its month.
    case
        when spells.is_followed then least(last_day(spells.end_date), spells.default_date - 1, spells.observed_through)
        when spells.to_rating is null and not spells.is_withdrawn then spells.end_date
        else spells.end_date - 1
    end as held_through,
    spells.observed_through
from spells
inner join firms on spells.firm_id = firms.firm_id
inner join states as origin
    on
        spells.agency = origin.agency
        and spells.model = origin.model
        and spells.rating_method = origin.rating_method
        and spells.from_rating = origin.rating
left join states as destination on origin.series = destination.series and spells.to_rating = destination.rating
