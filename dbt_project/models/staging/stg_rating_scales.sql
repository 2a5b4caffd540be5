select
    trim(agency) as agency,
    {{ agency_key('agency') }} as agency_key,
    trim(rating) as rating,
    {{ grade_key('rating') }} as grade_key,
    rank,
    coalesce(is_default, false) as is_default,
    file_id,
    line
from {{ source('raw', 'rating_scales') }}
