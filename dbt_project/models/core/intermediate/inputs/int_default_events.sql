{{ config(materialized='table') }}

-- One row per firm and day of a default, whether it is listed as one or is a rating of D, with the day it ended.
with listed as (
    select * from {{ ref('stg_defaults') }}
),

rated as (
    select
        *,
        min(date) filter (where action = 'rated') over later as rerated_on,
        min(date) filter (where action = 'withdrawn') over later as withdrawn_on
    from {{ ref('int_rating_actions') }}
    window later as (partition by firm_id, agency_key order by date rows between 1 following and unbounded following)
    qualify action = 'default'
),

events as (
    select
        firm_id,
        date,
        kind,
        cured_on as own_cure,
        true as is_listed,
        file_id,
        line
    from listed
    union all by name
    select
        firm_id,
        date,
        'rating' as kind,
        rerated_on as own_cure,
        withdrawn_on,
        false as is_listed,
        file_id,
        line
    from rated
),

-- One failure is often recorded several times, and its end once. So a stated cure ends the other records too,
-- and so does an agency's move from D to a live rating, unless another agency still says D.
ended as (
    select
        events.*,
        min(least(events.own_cure, others.own_cure)) as cured_on
    from events
    left join events as others
        on
            events.firm_id = others.firm_id
            and events.date < others.own_cure
            and case
                when others.is_listed then not events.is_listed or events.own_cure is null
                else events.is_listed or events.withdrawn_on <= others.own_cure
            end
    group by all
),

-- A failure before the first price belongs to a former life of the firm, or of its ticker, unless the inputs
-- show that it lasted: by a later cure, or by a rating of D that is recent or still stands.
placed as (
    select
        ended.*,
        coalesce(
            ended.date < firms.first_date and case
                when ended.cured_on <= firms.first_date then true
                when ended.is_listed then ended.own_cure is null
                else ended.withdrawn_on < firms.first_date and ended.date < firms.first_date - 365
            end,
            false
        ) as is_ignored
    from ended
    left join {{ ref('int_firms') }} as firms on ended.firm_id = firms.firm_id
)

select
    firm_id,
    date,
    kind,
    nullif(
        max(coalesce(cured_on, date 'infinity')) over (partition by firm_id, date, is_ignored), date 'infinity'
    ) as cured_on,
    is_ignored,
    file_id,
    line
from placed
qualify row_number() over (partition by firm_id, date order by is_ignored, is_listed desc, file_id, line) = 1
