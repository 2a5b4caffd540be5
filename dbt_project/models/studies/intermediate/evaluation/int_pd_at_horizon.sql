-- The calibrated probability as one more model to evaluate: over horizon_years, like the outcomes.
with curves as (
    {{ pd_curves(ref('int_sampled_pd'), '[12 * ' ~ setting('horizon_years') ~ ']') }}
)

select
    firm_id,
    date,
    month,
    is_month_end,
    is_in_default,
    'pd' as model,
    cumulative_pd as edp,
    if(cumulative_pd > 0, ln(nullif(cumulative_pd, 0)), cast('-inf' as double)) as log_edp,
    status
from curves
