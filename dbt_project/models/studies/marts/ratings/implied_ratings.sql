with implied as (
    select * from {{ ref('int_implied_by_default_rate') }}
    union all by name
    select * from {{ ref('int_implied_by_ordered_logit') }}
    union all by name
    select * from {{ ref('int_implied_by_multivariate') }}
),

days as (
    select * from {{ ref('int_sampled_days') }}
)

select
    implied.firm_id,
    implied.date,
    implied.model,
    implied.agency,
    implied.method,
    days.month,
    days.is_latest,
    implied.grade,
    implied.rating,
    implied.agency_grade,
    implied.grade - implied.agency_grade as notch_gap,
    implied.is_in_sample,
    days.is_in_default
from implied
inner join days on implied.firm_id = days.firm_id and implied.date = days.date
