{{ config(tags=['rated']) }}

with edp as (
    select * from {{ ref('int_sampled_edp') }}
),

ratings as (
    select * from {{ ref('int_sampled_ratings') }}
),

cells as (
    select * from {{ ref('int_day_cells') }}
),

segments as (
    select * from {{ ref('int_cell_segments') }}
),

fits as (
    select
        *,
        list_position({{ setting('calibration.apply_groupings') }}, grouping) as preference
    from {{ ref('forbearance') }}
    where period = {{ setting('calibration.apply_period') }}
),

-- The first choice with enough rows; `all` is the last resort, however few it has.
cell_rhos as (
    select
        segments.cell,
        fits.*
    from fits
    inner join segments on fits.grouping = segments.grouping and fits.segment = segments.segment
    where fits.grouping = 'all' or (fits.preference is not null and fits.n_obs >= {{ setting('calibration.min_rows') }})
    qualify row_number() over (partition by fits.model, fits.agency, segments.cell order by fits.preference) = 1
),

matched as (
    select
        edp.*,
        ratings.* exclude (firm_id, date),
        {{ half_of('edp.date', 'edp.model') }} as half,
        cell_rhos.grouping,
        cell_rhos.segment,
        cell_rhos.rho,
        -- Rho cannot move a row without a distance: one with no debt, or of a model without assets.
        edp.distance_to_default is null or cell_rhos.rho = 1 as is_unmoved
    from edp
    inner join ratings on edp.firm_id = ratings.firm_id and edp.date = ratings.date
    inner join cells on edp.firm_id = cells.firm_id and edp.date = cells.date
    left join cell_rhos
        on edp.model = cell_rhos.model and ratings.agency = cell_rhos.agency and cells.cell = cell_rhos.cell
),

adjusted as (
    select
        *,
        if(is_unmoved, log_edp, {{ log_edp_at('rho') }}) as log_edp_adjusted
    from matched
)

select
    firm_id,
    date,
    model,
    agency,
    month,
    is_latest,
    grouping,
    segment,
    rho,
    edp,
    if(is_unmoved, edp, exp(log_edp_adjusted)) as edp_adjusted,
    log_edp_adjusted,
    agency_rating,
    agency_grade,
    agency_default_rate,
    {{ setting('calibration.apply_period') }} in ('full', half) as is_in_sample,
    is_in_default,
    status,
    -- A segment's rho suits its usual volatility. For steadier assets it takes away all risk.
    if(edp >= 0.001 and exp(log_edp_adjusted) < edp / 1000, 'rho_overshoots', caution) as caution
from adjusted
