-- One row per agency that the implied rating is fitted to, with the currency of most firms that it rated at first.
-- Unless one is asked for, the primary agency is the first to rate enough firms. It then stays, since a switch would
-- change most ratings overnight; the one that rates most firms in the end is known only with hindsight.
with covered as (
    select
        actions.agency_key,
        actions.agency,
        actions.firm_id,
        firms.currency,
        greatest(min(actions.date), firms.first_date) as from_date
    from {{ ref('int_rating_actions') }} as actions
    inner join {{ ref('int_firms') }} as firms on actions.firm_id = firms.firm_id
    where actions.notch is not null and firms.first_date is not null
    group by actions.agency_key, actions.agency, actions.firm_id, firms.currency, firms.first_date
),

coverage as (
    select
        calendar.refit_date,
        covered.agency_key,
        covered.agency,
        count(*) as n_firms,
        mode(covered.currency order by covered.currency) as currency,
        if(count(*) >= {{ setting('pd.min_rated_firms') }}, calendar.refit_date, null) as enough_on
    from {{ ref('int_pd_calendar') }} as calendar
    inner join covered on calendar.refit_date > covered.from_date
    group by calendar.refit_date, covered.agency_key, covered.agency
    qualify row_number() over (partition by covered.agency_key order by enough_on, calendar.refit_date desc) = 1
),

asked as (
    select
        *,
        list_position([{{ agency_key('name') }} for name in {{ setting('calibration.agency') }}], agency_key)
            as position
    from coverage
)

select
    agency_key,
    agency,
    currency,
    if(count(position) over () > 0, position = 1, row_number() over (order by enough_on, n_firms desc, agency_key) = 1)
        as is_primary
from asked
qualify is_primary or position is not null
