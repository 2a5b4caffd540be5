{{ config(materialized='table') }}

-- One row per model, variant, sample, period, year and bucket, with the sums behind the level of the scores.
with limits as (
    select list_sort(list_distinct({{ setting('evaluation.bands') }})) as bands
),

buckets as (
    select
        cast(generate_subscripts([0] || bands, 1) as integer) as bucket,
        unnest([0] || bands) as from_edp,
        unnest(bands || [1]) as to_edp
    from limits
),

counted as (
    select
        scores.model,
        scores.variant,
        scores.half,
        scores.is_common,
        cast(year(scores.date) as integer) as year,
        buckets.*,
        count(*) as n_obs,
        count(*) filter (where scores.has_defaulted) as n_defaulted,
        fsum(scores.edp) as expected_defaults,
        fsum(power(scores.edp - cast(scores.has_defaulted as integer), 2)) as squared_error
    from {{ ref('int_scored_outcomes') }} as scores
    inner join buckets on scores.edp >= buckets.from_edp and (scores.edp < buckets.to_edp or buckets.to_edp = 1)
    group by all
),

{{ by_sample_and_period('counted') }}

select * exclude (half, is_common)
from expanded
