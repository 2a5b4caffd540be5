-- One row per rating series, firm and rating given out of default, with all that could end it. A series is an
-- agency's own ratings by letter, a lender's own grades, or one kind of implied ratings.
with spells as (
    select * from {{ ref('int_default_spells') }}
),

study as (
    select * from {{ ref('int_sample_dates') }}
),

letters as (
    select
        notch,
        letter_rating,
        min(notch) over (partition by letter_rating) as position
    from {{ ref('rating_notches') }}
),

-- D may be a sound grade of a lender's own, so there default takes the name of the scale's default grades.
own_scales as (
    select
        agency_key,
        coalesce(string_agg(rating, ', ' order by rank, rating) filter (where is_default), '(default)')
            as default_rating
    from {{ ref('int_own_grades') }}
    group by agency_key
),

actions as (
    select
        actions.*,
        if(actions.action = 'rated', coalesce(letters.letter_rating, actions.rating), null) as state_rating,
        coalesce(letters.position, actions.rank) as position,
        coalesce(own_scales.default_rating, 'D') as default_rating,
        lead(actions.date) over by_date as next_date,
        lead(actions.action) over by_date as next_action,
        lead(state_rating) over by_date as next_rating,
        {{ ratings_known_through('max(actions.date) over (partition by actions.agency)') }} as known_through
    from {{ ref('agency_ratings') }} as actions
    left join letters on actions.notch = letters.notch
    left join own_scales on {{ agency_key('actions.agency') }} = own_scales.agency_key
    window by_date as (partition by actions.agency, actions.firm_id order by actions.date)
),

by_agencies as (
    select
        actions.agency,
        'agency' as model,
        'agency' as rating_method,
        actions.firm_id,
        actions.date,
        actions.state_rating as rating,
        actions.default_rating,
        actions.position,
        actions.next_date,
        actions.next_rating,
        least(later.default_date, if(actions.next_action = 'default', actions.next_date, null)) as default_date,
        actions.expires_on as lapse_date,
        least(study.outcomes_known_through, actions.known_through) as observed_through
    from actions
    cross join study
    asof left join spells as later on actions.firm_id = later.firm_id and actions.date < later.default_date
    anti join spells on actions.firm_id = spells.firm_id and {{ is_in_spell('spells', 'actions.date') }}
    where actions.action = 'rated'
),

by_models as (
    select
        changes.agency,
        changes.model,
        changes.method as rating_method,
        changes.firm_id,
        changes.date,
        changes.rating,
        'D' as default_rating,
        changes.grade as position,
        lead(changes.date) over by_date as next_date,
        lead(changes.rating) over by_date as next_rating,
        changes.next_default_date as default_date,
        changes.last_date as lapse_date,
        least(study.outcomes_known_through, study.last_price_date) as observed_through
    from {{ ref('int_implied_changes') }} as changes
    cross join study
    window
        by_date as (partition by changes.agency, changes.model, changes.method, changes.firm_id order by changes.date)
),

events as (
    select * from by_agencies
    union all by name
    select * from by_models
)

select *
from events
where date <= observed_through
