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

-- Each row meets each rho once; groupings and periods are sums of these cells.
cell_errors as (
    select
        observations.model,
        observations.agency,
        observations.cell,
        observations.half,
        grid.rho,
        fsum(power({{ log_edp_at('grid.rho') }} - observations.log_rate, 2)) as sse,
        count(*) as n_obs
    from observations
    cross join grid
    group by all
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
