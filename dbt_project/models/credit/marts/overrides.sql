{{ config(tags=['overridden']) }}

with overrides as (
    select * from {{ ref('int_overrides') }}
),

results as (
    select
        firm_id,
        date,
        pd_1y
    from {{ ref('firm_pd') }}
    where pd_1y is not null and firm_id in (select overrides.firm_id from overrides)
)

select
    overrides.firm_id,
    overrides.date,
    overrides.pd_1y,
    overrides.reason,
    overrides.expires_on,
    overrides.status,
    latest.pd_1y as model_pd_1y,
    results.pd_1y as model_pd_1y_on_date,
    overrides.approved_by
from overrides
asof left join results on overrides.firm_id = results.firm_id and overrides.date >= results.date
left join {{ ref('firm_latest') }} as latest on overrides.firm_id = latest.firm_id
order by overrides.firm_id, overrides.date
