with totals as (
    select
        model,
        variant,
        sample,
        period,
        {{ calibration_totals() }},
        fsum(squared_error) / sum(n_obs) as brier_score
    from {{ ref('int_calibration_cells') }}
    group by all
)

select
    *,
    -- The best constant there is: the observed rate, which no forecaster knew in advance.
    default_rate * (1 - default_rate) as constant_brier_score,
    1 - brier_score / nullif(constant_brier_score, 0) as brier_skill
from totals
order by all
