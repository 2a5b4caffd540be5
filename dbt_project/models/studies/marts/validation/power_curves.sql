with steps as (
    select * from {{ ref('int_score_steps') }}
    where n_defaulted > 0 and n_survived > 0 and not {{ is_pair() }}
),

-- The steps at which another hundredth of the defaulted rows is caught: all of them, if there are few.
kept as (
    select * from steps
    where
        100 * n_defaulted_flagged // n_defaulted > 100 * (n_defaulted_flagged - n_defaulted_tied) // n_defaulted
),

-- A step has two corners: with every riskier row flagged, and with its own as well.
corners as (
    select
        model,
        variant,
        sample,
        period,
        n_defaulted,
        n_survived,
        unnest([0, n_defaulted_flagged - n_defaulted_tied, n_defaulted_flagged, n_defaulted]) as n_caught,
        unnest([0, n_survived_flagged - n_survived_tied, n_survived_flagged, n_survived]) as n_false_alarms,
        unnest([null, null, exp(log_edp), null]) as threshold
    from kept
),

points as (
    select
        * exclude (threshold),
        max(threshold) as threshold
    from corners
    group by all
)

select
    model,
    variant,
    sample,
    period,
    cast(row_number() over (partition by model, variant, sample, period order by n_caught, n_false_alarms) as integer)
        as point,
    (n_caught + n_false_alarms) / (n_defaulted + n_survived) as share_flagged,
    n_false_alarms / n_survived as share_of_survivors,
    n_caught / n_defaulted as share_of_defaulted,
    threshold
from points
order by model, variant, sample, period, point
