{{ config(materialized='table') }}

-- The rows of firm_edp on the sampled days.
select
    days.* exclude (market_cap, has_inputs, next_default_date),
    edp.model,
    edp.asset_vol,
    edp.asset_drift,
    edp.distance_to_default,
    edp.edp,
    edp.log_edp,
    edp.status,
    edp.caution
from {{ ref('firm_edp') }} as edp
inner join {{ ref('int_sampled_days') }} as days on edp.firm_id = days.firm_id and edp.date = days.date
