with terms as (
    select
        refit_date,
        basis,
        trained_through,
        unnest(terms, recursive := true)
    from {{ ref('int_pd_refits') }}
)

select
    refit_date,
    {{ term_name('term') }} as input,
    basis,
    trained_through,
    coefficient,
    coefficient * scale as coefficient_per_sd,
    centre,
    lower_limit,
    upper_limit,
    list_extract({{ ['intercept'] + line_inputs('hazard').values() | map(attribute='part_of') | list }}, term + 1)
        as part_of,
    {{ reference_line('hazard', ', if_missing double') }}[nullif(term, 0) + 1].if_missing as if_missing
from terms
order by refit_date, term
