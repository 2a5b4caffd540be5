{{ config(materialized='table') }}

-- One row per model and agency: Pr(grade <= j) = logistic(threshold j - ln adjusted EDP), fitted on the first
-- half. Iwata (2000), equation 20.
select
    model,
    agency,
    _ordered_logit_fit(
        list({ 'grade': agency_grade, 'shift': log_edp_adjusted }),
        cast(len({{ grade_labels() }}) as integer)
    ) as fit
from {{ ref('firm_edp_adjusted') }} as adjusted
where
    isfinite(log_edp_adjusted)
    and agency_grade is not null
    and not is_in_default
    and {{ half_of('adjusted.date', 'adjusted.model') }} = 'first_half'
group by model, agency
