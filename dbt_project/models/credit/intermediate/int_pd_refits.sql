{{ config(materialized='table') }}

-- One row per refit, with all that its quarter's rows are scored by: the reference, updated by the listed defaults.
-- A rating of D is no part of that list, or a few of them would turn every unrated firm into a survivor.
with calendar as (
    select * from {{ ref('int_pd_calendar') }}
),

defaults as (
    select
        listed.*,
        coalesce(listed.cured_on, date 'infinity') as ends_on
    from {{ ref('stg_defaults') }} as listed
    inner join {{ ref('int_firms') }} as firms on listed.firm_id = firms.firm_id
    where listed.date >= firms.first_date or listed.cured_on is not null
),

followed as (
    select
        days.firm,
        days.date,
        any_value(days.hazard_inputs) as inputs,
        min(defaults.date) filter (where defaults.date > days.date) as default_date
    from {{ ref('int_pd_training_rows') }} as days
    left join defaults on days.firm_id = defaults.firm_id
    where (select count(any_default.date) from defaults as any_default) > 0
    group by days.firm, days.date
    having not coalesce(bool_or(days.date >= defaults.date and days.date < defaults.ends_on), false)
),

-- The training rows are handed over once, not once a refit.
updated as materialized (
    select
        _hazard_updates(
            list({ 'firm': firm, 'date': date, 'default_date': default_date, 'inputs': inputs }),
            (select list(calendar.outcomes_through) from calendar),
            {{ reference_line('hazard') }},
            {{ input_directions(line_inputs('hazard')) }},
            {{ setting('pd.prior_sd') }}
        ) as fits
    from followed
),

hazards as (
    select
        calendar.*,
        list_extract({{ entries_of('updated.fits.samples', 'calendar.outcomes_through') }}, 1) as training,
        [
            cast(entry as {{ term_type() }})
            for entry in {{ entries_of('updated.fits.terms', 'calendar.outcomes_through') }}
        ] as terms,
        coalesce(struct_extract(training, 'n_defaults'), 0) > 0 as is_updated
    from calendar
    cross join updated
)

select
    hazards.refit_date,
    if(hazards.is_updated, 'hazard', 'reference') as basis,
    if(hazards.is_updated, hazards.outcomes_through, null) as trained_through,
    if(hazards.is_updated, hazards.training.n_obs, 0) as n_obs,
    coalesce(hazards.training.n_defaults, 0) as n_defaults,
    if(hazards.is_updated, hazards.terms, {{ reference_line('hazard') }}) as terms,
    if(agencies.terms is null, 'built_in', agencies.agency) as agency,
    coalesce(agencies.training.n_firms, 0) as n_rated_firms,
    if(agencies.terms is null, null, agencies.currency) as rating_currency,
    agencies.terms as rating_terms
from hazards
left join {{ ref('int_agency_fits') }} as agencies on hazards.refit_date = agencies.refit_date and agencies.is_primary
