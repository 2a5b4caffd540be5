{{ config(tags=['rated']) }}

with fitted as (
    select
        refit_date,
        agency,
        unnest(terms, recursive := true)
    from {{ ref('int_agency_fits') }}
)

select
    refit_date,
    agency,
    {{ term_name('term') }} as input,
    coefficient,
    coefficient * scale as coefficient_per_sd,
    centre,
    lower_limit,
    upper_limit
from fitted
-- The thresholds take the place of an intercept.
where term > 0
order by refit_date, agency, term
