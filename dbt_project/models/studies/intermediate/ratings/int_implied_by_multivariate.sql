-- The grade of the notch that the agency's fit of the row's quarter gives.
with fits as materialized (
    select
        refit_date,
        agency,
        currency,
        {{ term_columns('terms', 'own', line_inputs('rating')) }}
    from {{ ref('int_agency_fits') }}
    where terms is not null
),

notched as (
    select
        days.firm_id,
        days.date,
        fits.agency,
        {{ capped_notch(own_rating_score(), 'days.unbounded_pd') }} as notch
    from (
        select
            *,
            null as is_in_yen,  -- a fit sees one currency
            {{ unbounded_pd() }} as unbounded_pd
        from {{ ref('int_sampled_pd') }}
    ) as days
    inner join {{ ref('int_firms') }} as firms on days.firm_id = firms.firm_id
    inner join fits on days.refit_date = fits.refit_date
    where days.status = 'ok' and {{ shares_currency('firms.currency', 'fits.currency') }}
)

select
    notched.firm_id,
    notched.date,
    'merton' as model,
    notched.agency,
    'multivariate' as method,
    notches.grade,
    notches.grade_rating as rating,
    if(notched.date < ratings.expires_on, ratings.grade, null) as agency_grade,
    false as is_in_sample
from notched
inner join {{ ref('rating_notches') }} as notches on notched.notch = notches.notch
asof left join {{ ref('agency_ratings') }} as ratings
    on notched.firm_id = ratings.firm_id and notched.agency = ratings.agency and notched.date >= ratings.date
