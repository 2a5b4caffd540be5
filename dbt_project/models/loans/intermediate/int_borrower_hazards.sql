-- One row per borrower and span between two horizons of its term structure, with the chance of surviving to the
-- span and the constant hazard within it. The last span runs on for ever.
with curves as (
    {{ pd_curves(ref('int_borrowers'), term_structure_months()) }}
),

spans as (
    select
        firm_id,
        lag(horizon_months, 1, 0) over by_horizon / 12 as from_year,
        horizon_months / 12 as to_year,
        greatest(1 - lag(cumulative_pd, 1, 0) over by_horizon, 1e-300) as survival,
        greatest(1 - cumulative_pd, 1e-300) as survival_at_end
    from curves
    window by_horizon as (partition by firm_id order by horizon_months)
)

select
    firm_id,
    from_year,
    if(spans.to_year = max(spans.to_year) over (), cast('inf' as double), spans.to_year) as to_year,
    survival,
    greatest(ln(survival / survival_at_end), 0) / (spans.to_year - from_year) as hazard
from spans
