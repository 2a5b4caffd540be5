-- One row per firm-day that is new, changed or gone since the last complete build; two if its peers changed.
select
    firm_id,
    date,
    peers,
    digest is null as is_gone
from {{ ref('int_day_digests') }}
where {{ is_pending() }}
