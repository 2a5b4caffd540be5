{{ config(materialized='table') }}

-- One row per firm with a result in firm_pd: its last (solved_date, if it has prices), its last before any default
-- (date), and the one that a rise is measured from.
with restarts as (
    select
        firm_id,
        max(date) as date
    from {{ ref('firm_panel') }}
    where
        price_event = 'history_restart'
        and date <= (select max(firms.as_of_date) from {{ ref('int_firms') }} as firms)
    group by firm_id
),

-- Results from before a restart may be another firm's.
results as not materialized (
    select
        pds.firm_id,
        pds.date,
        pds.is_in_default,
        firms.last_date
    from {{ ref('firm_pd') }} as pds
    inner join {{ ref('int_firms') }} as firms on pds.firm_id = firms.firm_id
    left join restarts on pds.firm_id = restarts.firm_id
    where pds.pd_1y is not null and pds.date between coalesce(restarts.date, pds.date) and firms.as_of_date
),

latest as (
    select
        firm_id,
        max(date) filter (where last_date is not null) as solved_date,
        max(date) filter (where not is_in_default) as date
    from results
    group by firm_id
)

-- A firm with a shorter history is compared with its first figure.
select
    latest.*,
    coalesce(
        max(results.date) filter (where results.date <= latest.date - {{ setting('watchlist.rise_days') }}),
        min(results.date)
    ) as date_before
from latest
left join results
    on
        latest.firm_id = results.firm_id and not results.is_in_default
        and results.date between latest.date - 365 - {{ setting('watchlist.rise_days') }} and latest.date
group by all
