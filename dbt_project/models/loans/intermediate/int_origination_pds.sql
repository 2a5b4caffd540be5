{{ config(materialized='table') }}

-- One row per firm and day on which a loan began, with the probability then: an override in force, else the last one
-- known by that day, else the first after it. Old figures are scored by today's fit, so that a rise is the firm's.
with originations as (
    select
        firm_id,
        origination_date
    from {{ ref('int_exposures') }}
    where stated_origination_pd is null
    group by all
),

overrides as (
    select * from {{ ref('int_overrides') }}
    where counts
),

opinions as (
    select
        firm_id,
        date,
        pd_1y,
        date as holds_through,
        true as is_override
    from overrides
    union all
    select
        ratings.firm_id,
        ratings.date,
        {{ bounded_pd('ratings.default_rate_1y') }} as pd_1y,
        ratings.expires_on - 1 as holds_through,
        false as is_override
    from {{ ref('agency_ratings') }} as ratings
    inner join {{ ref('firm_latest') }} as latest on ratings.firm_id = latest.firm_id and ratings.agency = latest.agency
    where latest.basis = 'agency_rating' and ratings.date <= latest.as_of_date and ratings.default_rate_1y is not null
),

-- A day without a stated_pd_1y is the model's. Accounts hold until they are stale.
days as materialized (
    select
        firm_id,
        date,
        arg_max(pd_1y, is_override) as stated_pd_1y,
        max(holds_through) as holds_through
    from (
        select * from opinions
        union all by name
        select
            firm_id,
            date,
            if(basis = 'accounts', {{ add_months('date', setting('statements.max_age_months')) }}, date)
                as holds_through
        from {{ ref('firm_pd') }}
        where pd_1y is not null and basis <> 'in_default'
    ) as known
    semi join originations using (firm_id)
    group by firm_id, date
),

first_days as (
    select
        firm_id,
        min(date) as date
    from days
    group by firm_id
),

nearest as materialized (
    select
        originations.*,
        coalesce(overrides.date, days.date, first_days.date) as date,
        overrides.date is not null or originations.origination_date <= days.holds_through as is_in_force
    from originations
    asof left join days on originations.firm_id = days.firm_id and originations.origination_date >= days.date
    left join first_days on originations.firm_id = first_days.firm_id
    left join overrides
        on
            originations.firm_id = overrides.firm_id
            and originations.origination_date >= overrides.date
            and originations.origination_date < overrides.ends_on
),

figures as materialized (
    select old.* replace ({{ refit_date_behind('latest') }} as refit_date)
    from {{ ref('int_pd_days') }} as old
    semi join nearest on old.firm_id = nearest.firm_id and old.date = nearest.date
    left join {{ ref('int_latest_days') }} as latest on old.firm_id = latest.firm_id
),

rescored as (
    {{ scored('figures') }}
)

select
    nearest.firm_id,
    nearest.origination_date,
    coalesce(days.stated_pd_1y, rescored.pd_1y) as origination_pd_1y,
    nearest.is_in_force or abs(nearest.date - nearest.origination_date) <= {{ setting('checks.price_age_days') }}
        as is_near
from nearest
inner join days on nearest.firm_id = days.firm_id and nearest.date = days.date
left join rescored on nearest.firm_id = rescored.firm_id and nearest.date = rescored.date
