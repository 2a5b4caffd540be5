-- One row per exposure, with all that its stage and its loss rest on but a scenario's probability.
select
    exposures.* exclude (impairment, assumed),
    borrowers.pd_1y as base_pd_1y,
    borrowers.pd_source,
    borrowers.model_pd_1y,
    borrowers.basis,
    borrowers.is_carried,
    borrowers.override_reason,
    -- A loan's own cause says more than that of another loan.
    if(borrowers.impairment = 'other_loan', coalesce(exposures.impairment, 'other_loan'), borrowers.impairment)
        as impairment,
    coalesce(exposures.stated_origination_pd, originations.origination_pd_1y) as origination_pd_1y,
    exposures.stated_origination_pd is not null or (exposures.has_origination_date and originations.is_near is true)
        as is_origination_known,
    nullif(concat_ws(
        ', ',
        exposures.assumed,
        if(exposures.stated_origination_pd is not null or originations.is_near, null, 'origination_pd')
    ), '') as assumed,
    case
        when exposures.problem is not null then exposures.problem
        -- A borrower in default did not repay on the day.
        when exposures.years_to_maturity < 0 and exposures.is_open and borrowers.impairment is null then 'matured'
        when borrowers.pd_1y is null then coalesce(borrowers.model_status, 'unknown_firm')
        else 'ok'
    end as status
from {{ ref('int_exposures') }} as exposures
left join {{ ref('int_borrowers') }} as borrowers on exposures.firm_id = borrowers.firm_id
left join {{ ref('int_origination_pds') }} as originations
    on exposures.firm_id = originations.firm_id and exposures.origination_date = originations.origination_date
