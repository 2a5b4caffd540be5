-- One row per model, variant, sample, period and threshold, with the errors of flagging from that EDP up.
with thresholds as (
    select unnest(list_distinct({{ setting('evaluation.thresholds') }})) as threshold
),

-- Rows that pass the same thresholds are counted together before they meet each of them.
counted as (
    select
        model,
        variant,
        half,
        is_common,
        scored_by,
        model_bit,
        list_max([level for level in {{ setting('evaluation.thresholds') }} if edp >= level]) as highest_passed,
        count(*) as n_rows,
        count(*) filter (where has_defaulted) as n_defaulted_rows
    from {{ ref('int_scored_outcomes') }}
    group by all
),

{{ by_sample_and_period('counted', pairs=true) }},

totals as (
    select
        expanded.model,
        expanded.variant,
        expanded.sample,
        expanded.period,
        thresholds.threshold,
        cast(sum(expanded.n_rows) as bigint) as n_obs,
        cast(sum(expanded.n_defaulted_rows) as bigint) as n_defaulted,
        cast(sum(if(expanded.highest_passed >= thresholds.threshold, expanded.n_rows, 0)) as bigint) as n_flagged,
        cast(sum(if(expanded.highest_passed >= thresholds.threshold, expanded.n_defaulted_rows, 0)) as bigint)
            as n_flagged_defaulted
    from expanded
    cross join thresholds
    group by all
)

select
    model,
    variant,
    sample,
    period,
    threshold,
    n_obs,
    n_defaulted,
    n_flagged,
    n_flagged_defaulted,
    -- Iwata (2000), note 13: with nothing flagged, nothing was flagged wrongly.
    if(n_flagged = 0, 1, n_flagged_defaulted / n_flagged) as hit_rate,
    (n_defaulted - n_flagged_defaulted) / nullif(n_defaulted, 0) as type1_rate,
    (n_flagged - n_flagged_defaulted) / nullif(n_obs - n_defaulted, 0) as type2_rate
from totals
