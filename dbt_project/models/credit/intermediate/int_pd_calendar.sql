{{ config(materialized='table') }}

-- One row per quarter with a price, with the last day whose defaults its refit may see. Without prices there is
-- still today's, by which scenarios are scored.
with months as (
    select month from {{ ref('int_sampled_days') }}
    union
    select as_of_date as month from {{ ref('int_firms') }}
)

select
    {{ refit_date_of('month') }} as refit_date,
    least(refit_date - 1, {{ setting('evaluation.outcomes_known_through') }}) as outcomes_through
from months
group by all
