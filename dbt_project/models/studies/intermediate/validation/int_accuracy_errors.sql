{{ config(materialized='table') }}

-- One row per model, sample and period, with the accuracy ratio of the raw scores and its jackknife error. A
-- sample that is named after another model has that model's ratio too.
with scores as (
    select * from {{ ref('int_scored_outcomes') }}
    where variant = 'raw'
),

models as (
    select
        model,
        model_bit
    from scores
    group by all
),

firms as (
    select
        firm_id,
        cast(row_number() over (order by firm_id) as integer) as firm
    from scores
    group by firm_id
),

-- Only the order against defaulted rows matters, so all scores between two of theirs share a rank.
levels as (
    select
        model_bit,
        log_edp,
        cast(2 * row_number() over (partition by model_bit order by log_edp) as integer) as rank
    from scores
    where has_defaulted
    group by model_bit, log_edp
),

cells as (
    select
        cast(scores.model_bit as double) as model_bit,
        cast(scores.scored_by as double) as scored_by,
        if(scores.half = 'first_half', 1, 2) as half,
        firms.firm,
        coalesce(levels.rank + cast(scores.log_edp > levels.log_edp as integer), 0) as rank,
        cast(count(*) filter (where scores.has_defaulted) as integer) as n_defaulted,
        cast(count(*) filter (where not scores.has_defaulted) as integer) as n_survived
    from scores
    inner join firms on scores.firm_id = firms.firm_id
    asof left join levels on scores.model_bit = levels.model_bit and scores.log_edp >= levels.log_edp
    group by all
),

estimates as (
    select unnest(_accuracy_jackknife(list(cells)), recursive := true) from cells
)

select
    models.model,
    case estimates.other_bit when 0 then 'common' when estimates.model_bit then 'all' else others.model end as sample,
    list_extract(['full', 'first_half', 'second_half'], estimates.period + 1) as period,
    estimates.* exclude (model_bit, other_bit, period)
from estimates
inner join models on estimates.model_bit = models.model_bit
left join models as others on estimates.other_bit = others.model_bit
