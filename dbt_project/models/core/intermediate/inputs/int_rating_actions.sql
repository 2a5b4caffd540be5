{{ config(materialized='table') }}

-- One row per firm, agency and date with a rating that is understood. A lender's own grade has a rank but no notch.
select
    firm_id,
    agency_key,
    min(agency) over (partition by agency_key) as agency,
    date,
    rating,
    notch,
    rank,
    action,
    file_id,
    line
from {{ ref('int_rating_readings') }}
where action is not null
-- Two spellings of an agency can put two rows on one day; the one loaded last holds.
qualify row_number() over (partition by firm_id, agency_key, date order by file_id desc, line desc) = 1
