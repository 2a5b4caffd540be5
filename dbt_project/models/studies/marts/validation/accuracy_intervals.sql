-- On Fisher's scale the interval stays within -1 and 1, and is longer on the side away from them.
with transformed as (
    select
        *,
        if(abs(accuracy_ratio) < 1, accuracy_ratio, null) as inner_ratio,
        {{ interval_reach() }} * std_error / (1 - inner_ratio * inner_ratio) as reach
    from {{ ref('int_accuracy_errors') }}
    where not {{ is_pair() }}
)

select
    model,
    sample,
    period,
    n_obs,
    n_firms,
    n_defaulted_firms,
    accuracy_ratio,
    std_error,
    tanh(atanh(inner_ratio) - reach) as lower,
    tanh(atanh(inner_ratio) + reach) as upper
from transformed
order by all
