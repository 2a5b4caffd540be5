select
    overrides.firm_id,
    overrides.date,
    overrides.pd_1y,
    overrides.reason,
    overrides.expires_on,
    overrides.status,
    latest.pd_1y as model_pd_1y
from {{ ref('int_overrides') }} as overrides
left join {{ ref('firm_latest') }} as latest on overrides.firm_id = latest.firm_id
order by overrides.firm_id, overrides.date
