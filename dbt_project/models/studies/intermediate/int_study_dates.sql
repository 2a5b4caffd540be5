{{ config(materialized='table') }}

-- One row, with the dates that the studies were made with. It stays as they do, through builds that skip them.
select
    *,
    {{ run_start() }} as built_at
from {{ ref('int_sample_dates') }}
