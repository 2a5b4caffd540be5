{{ config(tags=['rated']) }}

with observations as (
    select
        *,
        {{ each_period() }} as period
    from {{ ref('int_rho_observations') }}
    where {{ setting('calibration.refine') }}
),

segments as (
    select * from {{ ref('int_cell_segments') }}
),

-- The sum need not be convex, so the grid finds the valley and the refinement only its floor.
-- Of equal sums the largest rho wins, as it adjusts least.
best_on_grid as (
    select *
    from {{ ref('forbearance_grid') }}
    qualify row_number() over (partition by model, agency, grouping, segment, period order by sse, rho desc) = 1
),

segment_rows as (
    select
        observations.model,
        observations.agency,
        segments.grouping,
        segments.segment,
        observations.period,
        {{ rho_sample() }} as observed
    from observations
    inner join segments on observations.cell = segments.cell
    group by all
),

refined as (
    select
        best_on_grid.*,
        _refine_rho(
            segment_rows.observed,
            {{ rho_model() }},
            greatest(best_on_grid.rho - {{ setting('calibration.rho_step') }}, {{ setting('calibration.rho_min') }}),
            least(best_on_grid.rho + {{ setting('calibration.rho_step') }}, 1)
        ) as refinement
    from best_on_grid
    left join segment_rows using (model, agency, grouping, segment, period)
),

fitted as (
    select
        * exclude (rho, sse),
        if(refinement.sse < sse, refinement, { 'rho': rho, 'sse': sse }) as best
    from refined
)

select
    model,
    agency,
    grouping,
    segment,
    period,
    best.rho,
    best.sse,
    n_obs,
    best.rho in (1, {{ setting('calibration.rho_min') }}) as is_at_bound,
    {{ split_date('fitted.model') }} as split_date
from fitted
order by all
