{{ config(tags=['rated']) }}

with observations as (
    select * from {{ ref('int_rho_observations') }}
),

segments as (
    select * from {{ ref('int_cell_segments') }}
),

grid as (
    select round(1 - steps.step * {{ setting('calibration.rho_step') }}, 9) as rho
    from range(1001) as steps (step)
    where rho > {{ setting('calibration.rho_min') }}
    union all
    select {{ setting('calibration.rho_min') }} as rho
),

cells as (
    select
        model,
        agency,
        cell,
        half,
        {{ rho_sample() }} as observed,
        (select list(grid.rho order by grid.rho) from grid) as rhos
    from observations
    group by model, agency, cell, half
),

-- Each row meets each rho once; groupings and periods are sums of these cells.
cell_errors as (
    select
        model,
        agency,
        cell,
        half,
        unnest(rhos) as rho,
        unnest(_rho_errors(observed, {{ rho_model() }}, rhos)) as sse,
        len(observed) as n_obs
    from cells
),

period_errors as (
    select
        *,
        {{ each_period() }} as period
    from cell_errors
)

select
    period_errors.model,
    period_errors.agency,
    segments.grouping,
    segments.segment,
    period_errors.period,
    period_errors.rho,
    fsum(period_errors.sse) as sse,
    cast(sum(period_errors.n_obs) as bigint) as n_obs
from period_errors
inner join segments on period_errors.cell = segments.cell
group by all
order by all
