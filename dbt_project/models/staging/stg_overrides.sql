select
    firm_id,
    date,
    pd_pct / 100 as pd_1y,
    nullif(trim(reason), '') as reason,
    expires_on,
    nullif(trim(approved_by), '') as approved_by,
    coalesce(pd_pct between 0 and 100, false) and coalesce(expires_on > date, true) as is_usable,
    file_id,
    line
from {{ source('raw', 'overrides') }}
