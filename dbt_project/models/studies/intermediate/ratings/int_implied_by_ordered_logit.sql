-- The grade whose interval of thresholds holds ln adjusted EDP.
with fits as (
    select
        model,
        agency,
        fit.thresholds
    from {{ ref('int_ordered_logit_fits') }}
    where fit.status = 'ok'
),

graded as (
    select
        adjusted.*,
        {{ grade_within('adjusted.log_edp_adjusted', 'fits.thresholds') }} as grade
    from {{ ref('firm_edp_adjusted') }} as adjusted
    inner join fits on adjusted.model = fits.model and adjusted.agency = fits.agency
    where adjusted.log_edp_adjusted is not null
)

select
    firm_id,
    date,
    model,
    agency,
    'ordered_logit' as method,
    grade,
    list_extract({{ grade_labels() }}, grade) as rating,
    agency_grade,
    is_in_sample or {{ half_of('graded.date', 'graded.model') }} = 'first_half' as is_in_sample
from graded
