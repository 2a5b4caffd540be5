with rates as (
    select
        *,
        'threshold' as criterion,
        threshold as target
    from {{ ref('int_error_rates') }}
    union all by name
    select
        *,
        'type1_rate' as criterion,
        type1_target as target
    from {{ ref('int_error_rates_at_type1') }}
)

select
    model,
    sample as other_model,
    period,
    criterion,
    target,
    n_obs,
    n_defaulted,
    threshold,
    hit_rate,
    type1_rate,
    type2_rate
from rates
where {{ is_pair() }}
order by all
