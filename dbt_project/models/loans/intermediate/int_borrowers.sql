{{ config(materialized='table') }}

-- One row per firm with an exposure, with the probability that its losses use: 1 in default, else an override in
-- force, else the model's. A firm without prices can have either of the first two.
with borrowers as (
    select
        firm_id,
        book_date
    from {{ ref('int_exposures') }}
    group by all
),

scored as (
    select
        borrowers.*,
        firms.industry,
        spells.firm_id is not null as is_in_default,
        if(latest.is_current and not latest.is_in_default, latest.pd_1y, null) as model_pd_1y,
        overrides.pd_1y as override_pd_1y,
        overrides.reason as override_reason,
        case
            when firms.firm_id is null then 'unknown_firm'
            when firms.last_date is null then 'missing_input'
            when latest.is_in_default or not latest.is_current then 'stale_input'
            else latest.status
        end as model_status
    from borrowers
    left join {{ ref('int_firms') }} as firms on borrowers.firm_id = firms.firm_id
    left join {{ ref('firm_latest') }} as latest on borrowers.firm_id = latest.firm_id
    left join {{ ref('int_overrides') }} as overrides
        on borrowers.firm_id = overrides.firm_id and overrides.status = 'in_force'
    left join {{ ref('int_default_spells') }} as spells
        on borrowers.firm_id = spells.firm_id and {{ is_in_spell('spells', 'borrowers.book_date') }}
)

select
    * exclude (override_pd_1y),
    if(is_in_default, 1, coalesce(override_pd_1y, model_pd_1y)) as pd_1y,
    case
        when is_in_default then 'default'
        when override_pd_1y is not null then 'override'
        when model_pd_1y is not null then 'model'
    end as pd_source
from scored
