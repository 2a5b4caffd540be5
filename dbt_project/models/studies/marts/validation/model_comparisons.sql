select
    model,
    sample as other_model,
    period,
    n_obs,
    n_defaulted_firms,
    accuracy_ratio,
    other_accuracy_ratio,
    accuracy_ratio - other_accuracy_ratio as difference,
    difference_std_error as std_error,
    difference - {{ interval_reach() }} * difference_std_error as lower,
    difference + {{ interval_reach() }} * difference_std_error as upper,
    2 * norm_cdf(-abs(difference) / nullif(difference_std_error, 0)) as p_value
from {{ ref('int_accuracy_errors') }}
where {{ is_pair() }}
order by all
