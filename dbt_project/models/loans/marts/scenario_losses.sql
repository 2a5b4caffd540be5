with named as (
    select
        scenario,
        round(weight, 12) as weight
    from {{ scenarios() }} as stated
),

scenarios as (
    select * from named
    union all
    select
        'base' as scenario,
        round(1 - coalesce(sum(weight), 0), 12) as weight
    from named
),

pds as (
    select * from {{ ref('int_borrower_pds') }}
),

staged as (
    select
        loans.*,
        scenarios.*,
        pds.pd_1y,
        {{ stage_and_reason('pds.pd_1y') }}
    from {{ ref('int_loans') }} as loans
    cross join scenarios
    left join pds on loans.firm_id = pds.firm_id and scenarios.scenario = pds.scenario
),

losses as (
    {{ with_losses('staged', 'pds') }}
)

select
    scenario,
    exposure_id,
    firm_id,
    portfolio,
    weight,
    pd_1y,
    stage,
    stage_reason,
    stage_loss,
    first_year_loss,
    lifetime_loss
from losses
