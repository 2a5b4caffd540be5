with steps as (
    select
        *,
        n_defaulted_tied + n_survived_tied as n_tied,
        n_defaulted_flagged + n_survived_flagged - n_tied as n_riskier
    from {{ ref('int_score_steps') }}
    where not {{ is_pair() }}
),

measured as (
    select
        model,
        variant,
        sample,
        period,
        n_defaulted + n_survived as n_obs,
        n_defaulted,
        -- Pairs in which the defaulted row scores worse, a tie counting half.
        sum(n_defaulted_tied * (n_survived - n_survived_flagged + n_survived_tied / 2))
        / nullif(n_defaulted * n_survived, 0) as auc,
        -- Tied rows that straddle the decile's edge are inside it in proportion.
        fsum(
            n_defaulted_tied * greatest(0, least(1, ((n_defaulted + n_survived) / 10 - n_riskier) / nullif(n_tied, 0)))
        )
        / nullif(n_defaulted, 0) as top_decile_capture
    from steps
    group by model, variant, sample, period, n_defaulted, n_survived
)

select
    model,
    variant,
    sample,
    period,
    n_obs,
    n_defaulted,
    auc,
    2 * auc - 1 as accuracy_ratio,
    top_decile_capture
from measured
order by all
