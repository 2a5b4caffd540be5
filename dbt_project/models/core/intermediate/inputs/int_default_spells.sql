{{ config(materialized='table') }}

-- One row per firm and unbroken stay in default, from default_date to the day before cured_on (null: still in it).
-- A firm's spells neither overlap nor touch.
with events as (
    select
        firm_id,
        date,
        coalesce(cured_on, date 'infinity') as ends_on,
        coalesce(date > max(ends_on) over earlier, true) as starts_spell
    from {{ ref('int_default_events') }}
    where not is_ignored
    window earlier as (partition by firm_id order by date rows between unbounded preceding and 1 preceding)
),

numbered as (
    select
        *,
        count(*) filter (where starts_spell) over (partition by firm_id order by date) as spell
    from events
)

select
    firm_id,
    min(date) as default_date,
    nullif(max(ends_on), date 'infinity') as cured_on
from numbered
group by firm_id, spell
