select
    firm_id,
    date,
    kind,
    date = min(date) over (partition by firm_id) as is_first,
    cured_on
from {{ ref('int_default_events') }}
where not is_ignored
order by firm_id, date
