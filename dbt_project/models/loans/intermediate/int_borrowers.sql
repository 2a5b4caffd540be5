{{ config(materialized='table') }}

-- One row per firm with an exposure, with the probability that its losses use: the final one of firm_latest, or 1 if
-- the tape, or a default since the last price, puts it in stage 3.
with borrowers as (
    select
        firm_id,
        book_date,
        count(impairment) > 0 as has_impaired_loan
    from {{ ref('int_exposures') }}
    group by all
),

judged as (
    select
        borrowers.*,
        latest.industry,
        latest.final_pd_1y,
        latest.pd_source as final_source,
        if(latest.is_in_default, null, latest.pd_1y) as model_pd_1y,
        if(latest.is_in_default, null, latest.basis) as basis,
        latest.is_carried is true as is_carried,
        overrides.reason as override_reason,
        coalesce(latest.status, 'unknown_firm') as model_status,
        case
            when latest.is_in_default or spells.firm_id is not null then 'in_default'
            when latest.final_pd_1y >= {{ setting('loans.stage_3_pd') }} then 'certain_default'
            when borrowers.has_impaired_loan then 'other_loan'
        end as impairment
    from borrowers
    left join {{ ref('firm_latest') }} as latest on borrowers.firm_id = latest.firm_id
    left join {{ ref('int_overrides') }} as overrides
        on borrowers.firm_id = overrides.firm_id and overrides.status = 'in_force'
    left join {{ ref('int_default_spells') }} as spells
        on borrowers.firm_id = spells.firm_id and {{ is_in_spell('spells', 'borrowers.book_date') }}
)

select
    * exclude (final_pd_1y, final_source),
    if(impairment is null, final_pd_1y, 1) as pd_1y,
    if(impairment in ('in_default', 'other_loan'), 'default', final_source) as pd_source
from judged
