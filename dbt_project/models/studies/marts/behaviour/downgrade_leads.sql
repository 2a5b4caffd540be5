{{ config(tags=['rated']) }}

with changes as (
    select * from {{ ref('int_implied_changes') }}
),

methods as (
    select
        agency,
        method
    from changes
    group by all
),

actions as (
    select
        ratings.firm_id,
        ratings.agency,
        methods.method,
        ratings.date as downgrade_date,
        ratings.rating as to_rating,
        {{ grade_on_scale_of('methods.method', 'ratings') }} as to_grade,
        lag(ratings.rating) over by_date as from_rating,
        lag(ratings.expires_on) over by_date as from_expires_on,
        lag(to_grade) over by_date as from_grade
    from {{ ref('agency_ratings') }} as ratings
    inner join methods on ratings.agency = methods.agency
    window by_date as (partition by ratings.firm_id, ratings.agency, methods.method order by ratings.date)
),

-- Each downgrade with the implied history before it, for the models that still rated the firm.
histories as (
    select
        actions.*,
        changes.model,
        changes.date,
        max(changes.date) filter (where changes.grade <= actions.from_grade) over (
            partition by actions.firm_id, actions.agency, actions.method, actions.downgrade_date, changes.model
        ) as last_agreement
    from actions
    inner join changes
        on
            actions.firm_id = changes.firm_id
            and actions.agency = changes.agency
            and actions.method = changes.method
            and actions.downgrade_date > changes.date
            and actions.downgrade_date <= changes.last_date + {{ setting('checks.price_age_days') }}
    where actions.to_grade > actions.from_grade and actions.downgrade_date <= actions.from_expires_on
),

leads as (
    select
        firm_id,
        agency,
        downgrade_date,
        model,
        method,
        from_rating,
        to_rating,
        last_agreement is null as was_always_lower,
        min(date) filter (where last_agreement is null or date > last_agreement) as implied_downgrade_date
    from histories
    group by all
)

select
    firm_id,
    agency,
    downgrade_date,
    model,
    method,
    from_rating,
    to_rating,
    implied_downgrade_date,
    cast(downgrade_date - implied_downgrade_date as integer) as lead_days,
    was_always_lower
from leads
order by all
