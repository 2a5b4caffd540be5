with cells as (
    select
        *,
        'cohort' as method,
        false as is_extrapolated
    from {{ ref('int_transitions_by_cohort') }}
    union all by name
    select * from {{ ref('int_transitions_by_time') }}
),

states as (
    select * from {{ ref('int_rating_states') }}
)

select
    origin.agency,
    origin.model,
    origin.rating_method,
    cells.method,
    cells.horizon_years,
    origin.rating as from_rating,
    destination.rating as to_rating,
    cells.from_state as from_position,
    cells.to_state as to_position,
    cells.n_obs,
    cells.probability,
    cells.lower as probability_lower,
    cells.upper as probability_upper,
    cells.is_extrapolated,
    origin.is_default as is_from_default,
    destination.is_default as is_to_default
from cells
inner join states as origin on cells.series = origin.series and cells.from_state = origin.state
inner join states as destination on cells.series = destination.series and cells.to_state = destination.state
order by cells.series, cells.method, cells.horizon_years, cells.from_state, cells.to_state
