-- One row per series, firm, horizon and outcome, with the month-end starts that had it. A start counts if its
-- whole horizon is observed. to_state is null where the rating lapsed or was withdrawn, and exit_month counts the
-- months until a default or withdrawal.
with spells as (
    select * from {{ ref('int_state_spells') }}
),

-- Months are numbered, so that a horizon is an addition.
month_ends as (
    select
        series,
        firm,
        run,
        from_state as state,
        {{ month_number('observed_through + 1') }} - 1 as last_month,
        unnest(range({{ month_number('start_date') }}, {{ month_number('held_through + 1') }})) as month
    from spells
),

exits as (
    select
        series,
        firm,
        run,
        is_withdrawn,
        {{ month_number('coalesce(default_date, end_date)') }} as month
    from spells
    where is_withdrawn or default_date is not null
),

starts as (
    select
        *,
        unnest(range(1, least((last_month - month) // 12, {{ setting('transitions.max_horizon_years') }}) + 1))
            as horizon_years
    from month_ends
),

moves as (
    select
        starts.series,
        starts.firm,
        cast(starts.horizon_years as integer) as horizon_years,
        starts.state as from_state,
        ends.state as to_state,
        if(exits.month <= starts.month + 12 * starts.horizon_years, exits.month - starts.month, null) as exit_month,
        exit_month is not null and exits.is_withdrawn as is_withdrawn,
        exit_month is not null and not exits.is_withdrawn as has_defaulted
    from starts
    left join month_ends as ends
        on
            starts.series = ends.series
            and starts.firm = ends.firm
            and starts.run = ends.run
            and starts.month + 12 * starts.horizon_years = ends.month
    left join exits on starts.series = exits.series and starts.firm = exits.firm and starts.run = exits.run
)

select
    *,
    count(*) as n_moves
from moves
group by all
