{{ config(materialized='table', tags=['rated']) }}

-- The rows that rho is fitted to: solved, rated and not in default.
select
    edp.model,
    ratings.agency,
    cells.cell,
    {{ half_of('edp.date', 'edp.model') }} as half,
    edp.distance_to_default,
    edp.asset_vol,
    edp.asset_drift,
    ln(ratings.agency_default_rate) as log_rate
from {{ ref('int_sampled_edp') }} as edp
inner join {{ ref('int_sampled_ratings') }} as ratings on edp.firm_id = ratings.firm_id and edp.date = ratings.date
inner join {{ ref('int_day_cells') }} as cells on edp.firm_id = cells.firm_id and edp.date = cells.date
where
    edp.status = 'ok'
    and not edp.is_in_default
    -- A model without assets has no rho, and a rate of zero no logarithm.
    and edp.asset_vol is not null
    and ratings.agency_default_rate > 0
