-- One row per model, variant, sample, period and type 1 target, with the highest threshold that meets it.
with steps as (
    select
        *,
        (n_defaulted - n_defaulted_flagged) / n_defaulted as type1_rate
    from {{ ref('int_score_steps') }}
    where n_defaulted_tied > 0
),

targets as (
    select unnest(list_distinct({{ setting('evaluation.type1_targets') }})) as type1_target
)

select
    steps.model,
    steps.variant,
    steps.sample,
    steps.period,
    targets.type1_target,
    exp(steps.log_edp) as threshold,
    steps.type1_rate,
    steps.n_survived_flagged / nullif(steps.n_survived, 0) as type2_rate,
    steps.n_defaulted_flagged / (steps.n_defaulted_flagged + steps.n_survived_flagged) as hit_rate,
    steps.n_defaulted + steps.n_survived as n_obs,
    steps.n_defaulted
from steps
inner join targets on steps.type1_rate <= targets.type1_target
qualify
    row_number() over (
        partition by steps.model, steps.variant, steps.sample, steps.period, targets.type1_target
        order by steps.log_edp desc
    ) = 1
