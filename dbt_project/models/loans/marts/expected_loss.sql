with borrowers as (
    select * from {{ ref('int_borrowers') }}
),

exposures as (
    select
        exposures.*,
        borrowers.* exclude (firm_id, book_date),
        originations.origination_pd_1y,
        originations.is_assumed as is_origination_pd_assumed,
        case
            when exposures.problem is not null then exposures.problem
            -- A firm in default did not repay on the day.
            when exposures.years_to_maturity < 0 and exposures.amount > 0 and not borrowers.is_in_default then 'matured'
            when borrowers.pd_1y is null then borrowers.model_status
            else 'ok'
        end as status,
        if(status = 'ok', exposures.amount * exposures.lgd, null) as loss_at_default,
        if(status = 'ok', ln(1 + greatest(exposures.interest_rate, -0.99)), null) as discount
    from {{ ref('int_exposures') }} as exposures
    inner join borrowers on exposures.firm_id is not distinct from borrowers.firm_id
    left join {{ ref('int_origination_pds') }} as originations
        on exposures.firm_id = originations.firm_id and exposures.origination_date = originations.origination_date
),

chances as (
    select
        exposures.exposure_id,
        fsum(
            {{ discounted_default_chance('spans', 'exposures.discount', 'exposures.years_to_maturity') }}
            order by spans.from_year
        ) as over_life,
        fsum(
            {{ discounted_default_chance('spans', 'exposures.discount', 'least(exposures.years_to_maturity, 1)') }}
            order by spans.from_year
        ) as over_a_year
    from exposures
    inner join {{ ref('int_borrower_hazards') }} as spans on exposures.firm_id = spans.firm_id
    where exposures.status = 'ok'
    group by exposures.exposure_id
),

staged as (
    select
        exposures.*,
        exposures.loss_at_default * if(exposures.is_in_default, 1, chances.over_life) as lifetime_loss,
        exposures.loss_at_default * chances.over_a_year as first_year_loss,
        case
            when exposures.status <> 'ok' then null
            when exposures.is_in_default then 3
            -- Rounded, so that a figure exactly on a threshold reaches it.
            when
                round(exposures.pd_1y - {{ setting('loans.stage_2_factor') }} * exposures.origination_pd_1y, 12) >= 0
                and round(exposures.pd_1y - exposures.origination_pd_1y, 12) >= {{ setting('loans.stage_2_min_rise') }}
                then 2
            else 1
        end as stage
    from exposures
    left join chances on exposures.exposure_id = chances.exposure_id
)

select
    exposure_id,
    firm_id,
    portfolio,
    date,
    currency,
    amount,
    pd_1y,
    lgd,
    loss_at_default * pd_1y as expected_loss_1y,
    lifetime_loss as lifetime_expected_loss,
    stage,
    if(stage = 1, first_year_loss, lifetime_loss) as stage_loss,
    status,
    pd_source,
    model_pd_1y,
    override_reason,
    origination_date,
    origination_pd_1y,
    years_to_maturity,
    interest_rate,
    stated_currency,
    stated_amount,
    nullif(array_to_string(assumed || if(is_origination_pd_assumed, ['origination_pd'], []), ', '), '') as assumed
from staged
order by exposure_id
