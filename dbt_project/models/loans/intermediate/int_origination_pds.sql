-- One row per firm and day on which a loan began, with the probability then: an override, else the model's last
-- figure by that day, else its first one after. It is today's model that is asked, so that a rise is the firm's.
with originations as (
    select
        firm_id,
        origination_date
    from {{ ref('int_exposures') }}
    group by all
),

days as (
    select
        firm_id,
        date,
        pd_1y
    from {{ ref('firm_pd') }}
    where pd_1y is not null and basis <> 'in_default' and firm_id in (select originations.firm_id from originations)
),

first_days as (
    select
        firm_id,
        min(date) as date,
        arg_min(pd_1y, date) as pd_1y
    from days
    group by firm_id
)

select
    originations.*,
    coalesce(overrides.pd_1y, days.pd_1y, first_days.pd_1y) as origination_pd_1y,
    overrides.pd_1y is null and coalesce(
        abs(coalesce(days.date, first_days.date) - originations.origination_date)
        > {{ setting('checks.price_age_days') }},
        true
    ) as is_assumed
from originations
asof left join days on originations.firm_id = days.firm_id and originations.origination_date >= days.date
left join first_days on originations.firm_id = first_days.firm_id
left join {{ ref('int_overrides') }} as overrides
    on
        originations.firm_id = overrides.firm_id
        and overrides.counts
        and originations.origination_date >= overrides.date
        and originations.origination_date < overrides.ends_on
