-- The best class whose default rate is at least the raw EDP; the last takes all that is left.
with scales as (
    select
        agency,
        list(default_rate order by class)[:-2] as limits,
        list(class_rating order by class) as labels
    from {{ ref('int_class_rates') }}
    group by agency
),

graded as (
    select
        edp.*,
        scales.agency,
        scales.labels,
        {{ grade_within('edp.edp', 'scales.limits') }} as grade
    from {{ ref('int_sampled_edp') }} as edp
    cross join scales
    where edp.edp is not null
)

select
    graded.firm_id,
    graded.date,
    graded.model,
    graded.agency,
    'default_rate' as method,
    graded.grade,
    graded.labels[graded.grade] as rating,
    ratings.agency_class as agency_grade,
    false as is_in_sample
from graded
left join {{ ref('int_sampled_ratings') }} as ratings
    on graded.firm_id = ratings.firm_id and graded.date = ratings.date and graded.agency = ratings.agency
