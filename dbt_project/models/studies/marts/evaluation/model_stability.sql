with scores as (
    select * from {{ ref('int_sampled_edp') }}
    union all by name
    select * from {{ ref('int_pd_at_horizon') }}
),

month_ends as (
    select * from scores
    where is_month_end and status = 'ok' and not is_in_default
),

changes as (
    select
        later.model,
        later.edp - earlier.edp as change,
        later.log_edp - earlier.log_edp as log_change,
        (later.edp >= {{ setting('evaluation.warning_edp') }})
        <> (earlier.edp >= {{ setting('evaluation.warning_edp') }})
            as has_crossed
    from month_ends as later
    inner join month_ends as earlier
        on
            later.firm_id = earlier.firm_id
            and later.model = earlier.model
            and later.month = cast(earlier.month + interval 1 month as date)
)

select
    model,
    count(*) as n_changes,
    favg(abs(change)) as mean_abs_change,
    sqrt(favg(change * change)) as rms_change,
    median(abs(log_change)) as median_abs_log_change,
    avg(cast(has_crossed as integer)) as warning_flip_rate
from changes
group by model
order by model
