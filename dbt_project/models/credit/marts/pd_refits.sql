select
    refit_date,
    basis,
    trained_through,
    n_obs,
    n_defaults,
    {{ setting('reference.months_observed') }} as months_observed,
    agency,
    n_rated_firms,
    if(rating_terms is null, 'reference', 'multivariate') as rating_method
from {{ ref('int_pd_refits') }}
order by refit_date
