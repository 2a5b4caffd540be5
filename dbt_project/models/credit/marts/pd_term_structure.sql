with curves as (
    {{ pd_curves(ref('int_sampled_pd'), term_structure_months()) }}
)

select
    firm_id,
    date,
    horizon_months,
    month,
    is_latest,
    cumulative_pd,
    case basis
        when 'in_default' then false
        when 'no_debt' then true
        else horizon_months > months_observed
    end as is_extrapolated,
    basis,
    is_in_default
from curves
