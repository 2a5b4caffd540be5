-- The agencies on whose default rates firms are rated: those of the calibration, or without any the built-in table.
select
    agency_key,
    agency
from {{ ref('int_agencies') }}
union all
select
    'built_in' as agency_key,
    'built_in' as agency
where not exists (select 1 from {{ ref('int_agencies') }})
