-- The rows of `given`, which are versions of a row of latest_days, with their results.
with days as (
    select given.* exclude (result) replace (firms.is_in_default as is_in_default)
    from given
    inner join {{ ref('firms') }} as firms on given.firm_id = firms.firm_id
),

scores as (
    {{ scored('days') }}
)

select
    scores.*,
    if(latest.pd_source = 'model', scores.pd_1y, latest.final_pd_1y) as final_pd_1y,
    latest.pd_source
from scores
inner join {{ ref('firm_latest') }} as latest on scores.firm_id = latest.firm_id
