-- The share of month-end starts in one state that stand in another after the horizon. The share in default comes
-- first, from every start; the rest is divided as the starts are whose rating is still seen. Dropping the unseen
-- starts instead would keep only the failures among them.
with outcomes as materialized (
    select * from {{ ref('int_cohort_moves') }}
),

states as (
    select
        *,
        max(state) over (partition by series) as default_state
    from {{ ref('int_rating_states') }}
),

-- A life table, in which a withdrawn start is at risk for half of its last month.
months as (
    select
        series,
        horizon_years,
        from_state,
        sum(if(has_defaulted, n_moves, 0)) as n_defaulted,
        sum(sum(n_moves)) over (partition by series, horizon_years, from_state order by exit_month desc nulls first)
        - sum(if(is_withdrawn, n_moves, 0)) / 2 as n_at_risk
    from outcomes
    group by series, horizon_years, from_state, exit_month
),

survivals as (
    select
        series,
        horizon_years,
        from_state,
        product(1 - n_defaulted / n_at_risk order by n_at_risk) as survival
    from months
    group by all
),

moves as (
    select
        outcomes.series,
        outcomes.firm,
        outcomes.horizon_years,
        outcomes.from_state,
        if(outcomes.has_defaulted, states.default_state, outcomes.to_state) as to_state,
        sum(outcomes.n_moves) as n_moved,
        sum(if(outcomes.to_state is null, 0, outcomes.n_moves)) as n_seen
    from outcomes
    inner join states on outcomes.series = states.series and outcomes.from_state = states.state
    where not outcomes.is_withdrawn
    group by all
),

firm_moves as (
    select
        *,
        sum(n_moved) over (partition by series, firm, horizon_years, from_state) as n_starts
    from moves
),

cells as (
    select
        series,
        horizon_years,
        from_state,
        to_state,
        sum(n_seen) as n_seen,
        sum(n_moved) as n_moved,
        sum(n_moved * n_moved) as moves_squared,
        sum(n_moved * n_starts) as moves_by_starts
    from firm_moves
    group by all
),

origins as (
    select
        series,
        horizon_years,
        from_state,
        sum(n_seen) as n_seen,
        sum(n_moved) as n_obs,
        sum(moves_by_starts) as starts_squared
    from cells
    group by all
),

-- A firm's starts overlap, so the interval is Wilson's on the number of independent starts that the spread
-- between firms implies.
estimated as (
    select
        origins.*,
        states.state as to_state,
        case
            when states.is_default then 1 - survivals.survival
            when origins.n_seen > 0 then survivals.survival * coalesce(cells.n_seen, 0) / origins.n_seen
            else if(states.state = origins.from_state, survivals.survival, 0)
        end as p,
        coalesce(cells.n_moved, 0) / origins.n_obs as share,
        (cells.moves_squared - 2 * share * cells.moves_by_starts + share * share * origins.starts_squared)
        / power(origins.n_obs, 2) as variance,
        -- With no spread to go by, each firm's starts count as one.
        least(
            origins.n_obs,
            if(variance > 1e-12, share * (1 - share) / variance, power(origins.n_obs, 2) / origins.starts_squared)
        ) as n_effective,
        power(norm_ppf((1 + {{ setting('transitions.confidence') }}) / 2), 2) / n_effective as widening
    from origins
    inner join survivals using (series, horizon_years, from_state)
    inner join states on origins.series = states.series
    left join cells
        on
            origins.series = cells.series
            and origins.horizon_years = cells.horizon_years
            and origins.from_state = cells.from_state
            and states.state = cells.to_state
),

bounded as (
    select
        *,
        sqrt(widening * (p * (1 - p) + widening / 4)) as half_width
    from estimated
),

horizons as (
    select
        series,
        horizon_years
    from origins
    group by all
)

select
    series,
    horizon_years,
    from_state,
    to_state,
    cast(n_obs as bigint) as n_obs,
    p as probability,
    greatest(0, least(p, (p + widening / 2 - half_width) / (1 + widening))) as lower,
    least(1, greatest(p, (p + widening / 2 + half_width) / (1 + widening))) as upper
from bounded
union all
-- Default absorbs.
select
    horizons.series,
    horizons.horizon_years,
    defaulted.state as from_state,
    states.state as to_state,
    0 as n_obs,
    cast(states.is_default as double) as probability,
    probability as lower,
    probability as upper
from horizons
inner join states as defaulted on horizons.series = defaulted.series and defaulted.is_default
inner join states on horizons.series = states.series
