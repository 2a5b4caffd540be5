{{ config(materialized='table') }}

-- One row per quarter with a price, with the last day whose defaults its refit may see.
select
    {{ refit_date_of('month') }} as refit_date,
    least(refit_date - 1, {{ setting('evaluation.outcomes_known_through') }}) as outcomes_through
from {{ ref('int_sampled_days') }}
group by all
