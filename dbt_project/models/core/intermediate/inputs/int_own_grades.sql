-- One row per grade of a declared scale. A rating agency's scale is known, and cannot be declared anew.
select
    *,
    cast(dense_rank() over (partition by agency_key order by rank) as integer) as place
from {{ ref('stg_rating_scales') }}
where not {{ is_rating_agency('agency_key') }} and rank is not null
-- Of two spellings of a grade, the one loaded last holds.
qualify row_number() over (partition by agency_key, grade_key order by file_id desc, line desc) = 1
