with fits as (
    select
        *,
        cast(unnest(range(1, len({{ grade_labels() }}))) as integer) as grade
    from {{ ref('int_ordered_logit_fits') }}
),

classes as (
    select * from {{ ref('int_class_rates') }}
    qualify class < max(class) over ()
),

models as (
    select model from {{ ref('int_sampled_edp') }}
    group by model
),

-- The score is in notches, and a grade ends halfway to the next one's first.
latest_refits as (
    select
        refits.agency,
        refits.training.n_obs,
        notches.grade,
        max(notches.notch) + 0.5 - refits.terms[1].coefficient as threshold,
        refits.training.std_error
    from (
        select * from {{ ref('int_agency_fits') }}
        where terms is not null
        qualify refit_date = max(refit_date) over (partition by agency)
    ) as refits
    cross join {{ ref('rating_notches') }} as notches
    where notches.grade < len({{ grade_labels() }})
    group by refits.agency, refits.training, refits.terms, notches.grade
),

thresholds as (
    select
        model,
        agency,
        'ordered_logit' as method,
        grade,
        list_extract({{ grade_labels() }}, grade) as rating,
        fit.thresholds[grade] as threshold,
        fit.threshold_std_errors[grade] as std_error,
        cast(fit.n_obs as bigint) as n_obs,
        fit.status
    from fits
    union all by name
    select
        models.model,
        classes.agency,
        'default_rate' as method,
        classes.class as grade,
        classes.class_rating as rating,
        if(classes.default_rate > 0, ln(nullif(classes.default_rate, 0)), cast('-inf' as double)) as threshold,
        'ok' as status
    from classes
    cross join models
    union all by name
    select
        'merton' as model,
        agency,
        'multivariate' as method,
        grade,
        list_extract({{ grade_labels() }}, grade) as rating,
        threshold,
        std_error,
        n_obs,
        'ok' as status
    from latest_refits
)

select
    model,
    agency,
    method,
    grade,
    rating,
    threshold,
    std_error,
    threshold / std_error as t_value,
    if(method = 'multivariate', null, exp(threshold)) as edp_equivalent,
    n_obs,
    status
from thresholds
order by all
