{{ config(materialized='table', tags=['rated']) }}

-- One row per sampled day, with its cell: the days that share a segment in every grouping.
with days as (
    select
        days.firm_id,
        days.date,
        coalesce(firms.industry, 'unknown') as industry,
        firms.attributes,
        cuts.cuts,
        -- A firm that lists after the fitting period has no mean in it, and goes by the day's market cap.
        coalesce(
            if({{ setting('calibration.size_basis') }} = 'firm_mean', sizes.mean_market_cap, null), days.market_cap
        ) as size
    from {{ ref('int_sampled_days') }} as days
    inner join {{ ref('int_firms') }} as firms on days.firm_id = firms.firm_id
    left join {{ ref('int_firm_sizes') }} as sizes on days.firm_id = sizes.firm_id
    left join {{ ref('int_size_cuts') }} as cuts on coalesce(firms.currency, '') = cuts.currency
),

classed as (
    select
        firm_id,
        date,
        industry,
        if(
            size is null or cuts is null,
            'unknown',
            'size_' || (1 + len([
                cut for cut in cuts
                if size > cut or size = cut and {{ setting('calibration.size_cut_starts_class') }}
            ]))
        ) as size_class,
        [
            coalesce(cast(attributes as map (varchar, varchar))[name], 'unknown')
            for name in {{ setting('calibration.group_by') }}
        ] as extra_segments
    from days
)

select
    *,
    dense_rank() over (order by industry, size_class, extra_segments) as cell
from classed
