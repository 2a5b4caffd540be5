{{ config(materialized='table') }}

-- One row per solved month end, whatever evaluation.frequency is. A refit reads only the months that have ended,
-- in which a firm's last row is known to be its last.
with month_ends as materialized (
    select days.*
    from {{ ref('int_pd_days') }} as days
    inner join {{ ref('int_sampled_days') }} as sampled on days.firm_id = sampled.firm_id and days.date = sampled.date
    where sampled.is_month_end
    -- The sort packs the few rows that the join leaves, or the solver would be called for each hundred.
    order by days.date
),

solved as materialized (
    {{ with_pd_inputs('month_ends') }}
),

reference as (
    {{ reference_terms(['hazard']) }}
)

select
    firm_id,
    cast(dense_rank() over (order by firm_id) as integer) as firm,
    date,
    currency,
    is_in_default,
    {{ core_score('hazard') }} as hazard_core,
    [{% for name in line_inputs('hazard') %}{{ reference_input(name, 'hazard') }}, {% endfor %}] as hazard_inputs,
    {{ line_inputs('rating') | join(', ') }}
from solved
cross join reference
where status = 'ok'
