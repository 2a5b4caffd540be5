-- One row per changed firm and calendar day on which a row of the `spreads` input holds.
with spans as (
    select
        spreads.*,
        least(
            lead(spreads.date) over (partition by spreads.firm_id order by spreads.date) - 1,
            spreads.date + {{ setting('bonds.max_age_days') }}
        ) as holds_through
    from {{ ref('stg_spreads') }} as spreads
    inner join {{ ref('int_changed_firms') }} as changed
        on
            spreads.firm_id = changed.firm_id
            and spreads.date + {{ setting('bonds.max_age_days') }} >= changed.from_date
    where spreads.spread is not null
)

select
    firm_id,
    date as quote_date,
    spread,
    {{ each_day('spans.date', 'holds_through') }} as date
from spans
