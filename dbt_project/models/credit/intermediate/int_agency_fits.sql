{{ config(materialized='table') }}

-- One row per refit and agency, with the line that gives its notches. Its terms are null where it rated too few firms.
with calendar as (
    select * from {{ ref('int_pd_calendar') }}
),

agencies as (
    select * from {{ ref('int_pd_agencies') }}
),

days as (
    select
        training.*,
        agencies.agency
    from {{ ref('int_pd_training_rows') }} as training
    inner join agencies on {{ shares_currency('training.currency', 'agencies.currency') }}
    where not training.is_in_default
),

rated as (
    select
        days.agency,
        list({
            'firm': days.firm, 'date': days.date, 'notch': ratings.notch,
            'inputs': [{{ line_inputs('rating') | join(', ') }}]
        }) as entries
    from days
    asof inner join {{ ref('agency_ratings') }} as ratings
        on days.firm_id = ratings.firm_id and days.agency = ratings.agency and days.date >= ratings.date
    where days.date < ratings.expires_on
    group by days.agency
),

fitted as materialized (
    select
        agency,
        _agency_fits(
            entries,
            (select list(calendar.refit_date - 1) from calendar),
            {{ reference_line('rating') }},
            {{ input_directions(line_inputs('rating')) }},
            365 * {{ setting('pd.rating_years') }},
            {{ setting('pd.min_rated_firms') }},
            {{ setting('pd.winsor_share') }}
        ) as fits
    from rated
)

{% set eve = 'calendar.refit_date - 1' %}
select
    calendar.refit_date,
    agencies.*,
    list_extract({{ entries_of('fitted.fits.samples', eve) }}, 1) as training,
    nullif({{ entries_of('fitted.fits.terms', eve) }}, []) as terms
from calendar
cross join agencies
left join fitted on agencies.agency = fitted.agency
