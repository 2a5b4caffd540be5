-- Sorted lists are summed, so that the last digit does not depend on the query plan. A certain scenario needs no sum.
{% set figures = 'pd_1y', 'first_year_loss', 'lifetime_loss' %}
with weighted as (
    select
        exposure_id,
        {{ figures | join(', ') }}
    from {{ ref('scenario_losses') }}
    where weight = 1
    union all
    select
        exposure_id,
        {% for figure in figures %}
            if(
                min({{ figure }}) = max({{ figure }}),
                min({{ figure }}),
                list_sum(list_sort(list(weight * {{ figure }})))
            ) as {{ figure }}{% if not loop.last %},{% endif %}
        {% endfor %}
    from {{ ref('scenario_losses') }}
    where weight > 0 and weight < 1
    group by exposure_id
),

staged as (
    select
        loans.*,
        weighted.pd_1y as weighted_pd_1y,
        weighted.first_year_loss,
        weighted.lifetime_loss,
        if(loans.status = 'ok', {{ loss_at_default() }}, null) as loss_at_default,
        {{ stage_and_reason('weighted.pd_1y') }}
    from {{ ref('int_loans') }} as loans
    inner join weighted on loans.exposure_id = weighted.exposure_id
),

unstressed as (
    select
        exposure_id,
        lifetime_loss as lifetime_expected_loss
    from {{ ref('scenario_losses') }}
    where scenario = 'base'
)

select
    staged.exposure_id,
    firm_id,
    portfolio,
    date,
    currency,
    amount,
    base_pd_1y as pd_1y,
    lgd,
    loss_at_default * base_pd_1y as expected_loss_1y,
    lifetime_expected_loss,
    stage,
    {{ stage_loss() }} as stage_loss,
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
    assumed,
    stage_reason,
    exposure_at_default,
    collateral_value,
    loss_at_default,
    _risk_weight(base_pd_1y, loss_at_default / nullif(exposure_at_default, 0), years_to_maturity) as risk_weight,
    weighted_pd_1y,
    repayment,
    days_past_due,
    fx_rate,
    basis,
    is_carried
from staged
inner join unstressed on staged.exposure_id = unstressed.exposure_id
order by staged.exposure_id
