with counted as (
    select
        firm_id,
        count(*) filter (where is_vol_refit) as n_fits,
        count(*) filter (where is_vol_refit and vol_fit_status = 'not_converged') as n_not_converged,
        count(*) filter (where is_vol_refit and vol_fit_status = 'at_constraint') as n_at_constraint,
        count(*) filter (where vol_source <> 'supplied') as n_days,
        count(*) filter (where vol_source = 'historical') as n_fallback_days
    from {{ ref('firm_panel') }}
    where vol_fit_status is not null
    group by firm_id
)

select
    firm_id,
    {{ setting('volatility.method') }} as method,
    n_fits,
    n_not_converged + n_at_constraint as n_failed,
    n_not_converged,
    n_at_constraint,
    (n_not_converged + n_at_constraint) / nullif(n_fits, 0) as failure_rate,
    n_days,
    n_fallback_days
from counted
order by firm_id
