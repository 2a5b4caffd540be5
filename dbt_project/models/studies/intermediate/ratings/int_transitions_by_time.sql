-- The two estimators that use the day of each move: `duration` and `aalen_johansen`.
with stays as (
    select
        *,
        least(end_date + {{ setting('transitions.follow_up_days') }}, observed_through) as followed_through
    from {{ ref('int_state_spells') }}
),

sizes as (
    select
        series,
        max(state) as n_states
    from {{ ref('int_rating_states') }}
    group by series
),

at_risk as (
    select
        series,
        firm,
        from_state,
        to_state,
        start_date,
        end_date,
        false as is_follow_up
    from stays
    union all
    -- Every lapsed rating is followed for as long, whether or not the firm goes on to default.
    select
        stays.series,
        stays.firm,
        stays.from_state,
        if(stays.default_date <= stays.followed_through, sizes.n_states, null) as to_state,
        stays.end_date as start_date,
        least(stays.default_date, stays.followed_through) as end_date,
        true as is_follow_up
    from stays
    inner join sizes on stays.series = sizes.series
    where stays.is_followed
),

spells as (
    select
        series,
        list(struct_pack(firm, from_state, to_state, start_date, end_date, is_follow_up)) as spells
    from at_risk
    where end_date > start_date
    group by series
),

fitted as (
    select
        spells.series,
        methods.method,
        _transition_fit(
            spells.spells,
            sizes.n_states,
            methods.method,
            {{ setting('transitions.max_horizon_years') }},
            {{ setting('transitions.resamples') }},
            {{ setting('transitions.confidence') }},
            1
        ) as cells
    from spells
    inner join sizes on spells.series = sizes.series
    cross join unnest(['duration', 'aalen_johansen']) as methods (method)
)

select
    series,
    method,
    unnest(cells, recursive := true)
from fitted
