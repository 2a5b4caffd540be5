{{ config(materialized='table') }}

-- One row per model, variant and evaluated firm-day, with the score and the outcome. The calibrated probability
-- counts as the model `pd`. scored_by has the model_bit of each model that scored the day.
with scores as (
    select
        firm_id,
        date,
        model,
        'raw' as variant,
        edp,
        log_edp
    from {{ ref('int_sampled_edp') }}
    union all
    select
        firm_id,
        date,
        model,
        'raw' as variant,
        edp,
        log_edp
    from {{ ref('int_pd_at_horizon') }}
    union all
    select
        adjusted.firm_id,
        adjusted.date,
        adjusted.model,
        'adjusted' as variant,
        adjusted.edp_adjusted as edp,
        adjusted.log_edp_adjusted as log_edp
    from {{ ref('firm_edp_adjusted') }} as adjusted
    inner join {{ ref('int_agencies') }} as agencies on adjusted.agency = agencies.agency and agencies.is_primary
),

evaluated as (
    select
        scores.*,
        outcomes.has_defaulted
    from scores
    inner join
        {{ ref('int_outcomes') }} as outcomes
        on scores.firm_id = outcomes.firm_id and scores.date = outcomes.date
    where scores.edp is not null
),

-- A model that scored nothing would leave the common sample empty, so it does not count.
models as (
    select
        model,
        cast(1 as bigint) << row_number() over (order by model) as bit
    from evaluated
    where variant = 'raw'
    group by model
),

coverage as (
    select
        evaluated.firm_id,
        evaluated.date,
        bit_or(models.bit) as scored_by,
        count(*) = (select count(every_model.bit) from models as every_model) as is_common
    from evaluated
    inner join models on evaluated.model = models.model
    where evaluated.variant = 'raw'
    group by evaluated.firm_id, evaluated.date
)

select
    evaluated.*,
    {{ half_of('evaluated.date') }} as half,
    coverage.is_common,
    coverage.scored_by,
    own.bit as model_bit
from evaluated
inner join coverage on evaluated.firm_id = coverage.firm_id and evaluated.date = coverage.date
inner join models as own on evaluated.model = own.model
