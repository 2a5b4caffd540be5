{{ config(materialized='table') }}

-- One row per model, variant, sample, period and step, riskiest first. A step is a score that a defaulted row
-- has; the last, with a null score, holds the rows below all of those. Every rank statistic follows from these
-- counts, so the scores are sorted once. They are ranked by log_edp because the EDP underflows.
with scores as (
    select * from {{ ref('int_scored_outcomes') }}
),

steps as (
    select
        model,
        variant,
        log_edp
    from scores
    where has_defaulted
    group by all
),

counted as (
    select
        scores.model,
        scores.variant,
        scores.half,
        scores.is_common,
        scores.scored_by,
        scores.model_bit,
        steps.log_edp,
        count(*) filter (where scores.has_defaulted) as n_defaulted,
        count(*) filter (where not scores.has_defaulted and scores.log_edp = steps.log_edp) as n_survived_tied,
        count(*) filter (where not scores.has_defaulted) as n_survived
    from scores
    asof left join steps
        on scores.model = steps.model and scores.variant = steps.variant and scores.log_edp >= steps.log_edp
    group by all
),

{{ by_sample_and_period('counted', pairs=true) }},

totals as (
    select
        model,
        variant,
        sample,
        period,
        log_edp,
        cast(sum(n_defaulted) as bigint) as n_defaulted_tied,
        cast(sum(n_survived_tied) as bigint) as n_survived_tied,
        cast(sum(n_survived) as bigint) as n_survived_in_step
    from expanded
    group by all
)

select
    * exclude (n_survived_in_step),
    cast(sum(n_defaulted_tied) over down_to_here as bigint) as n_defaulted_flagged,
    cast(sum(n_survived_in_step) over down_to_here as bigint) as n_survived_flagged,
    cast(sum(n_defaulted_tied) over whole as bigint) as n_defaulted,
    cast(sum(n_survived_in_step) over whole as bigint) as n_survived
from totals
window
    whole as (partition by model, variant, sample, period),
    down_to_here as (partition by model, variant, sample, period order by log_edp desc nulls last)
