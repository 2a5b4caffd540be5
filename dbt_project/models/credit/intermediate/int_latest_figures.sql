{{ config(materialized='table') }}

-- One row per firm, with its last result, the one that a rise is measured from, and its agency rating in force.
with restarts as (
    select
        firm_id,
        date
    from {{ ref('firm_panel') }}
    where price_event = 'history_restart'
),

-- Results from before a restart may be another firm's.
firms as (
    select
        firms.*,
        max(firms.last_date) over () as as_of_date,
        coalesce(restarts.date, firms.first_date) as history_start
    from {{ ref('firms') }} as firms
    asof left join restarts on firms.firm_id = restarts.firm_id and firms.last_date >= restarts.date
),

figures as not materialized (
    select * from {{ ref('firm_pd') }}
),

latest as (
    select
        firms.firm_id,
        firms.history_start,
        max(figures.date) as date
    from firms
    inner join figures on firms.firm_id = figures.firm_id
    where figures.pd_1y is not null and figures.date between firms.history_start and firms.last_date
    group by all
),

-- A firm with a shorter history is compared with its first figure.
compared as (
    select
        latest.*,
        coalesce(
            max(figures.date) filter (where figures.date <= latest.date - {{ setting('watchlist.rise_days') }}),
            min(figures.date)
        ) as date_before
    from latest
    inner join figures on latest.firm_id = figures.firm_id
    where
        figures.pd_1y is not null and not figures.is_in_default and figures.date >= latest.history_start
        and figures.date between latest.date - 365 - {{ setting('watchlist.rise_days') }} and latest.date
    group by all
),

ratings as (
    select
        actions.*,
        firms.as_of_date
    from {{ ref('agency_ratings') }} as actions
    inner join firms on actions.firm_id = firms.firm_id and actions.date <= firms.as_of_date
    qualify actions.date = max(actions.date) over (partition by actions.firm_id, actions.agency)
),

-- That of the agency whose scale the implied rating is on, if it has one; else the newest.
rated as (
    select *
    from ratings
    where action = 'default' or as_of_date < expires_on
    qualify row_number() over (
        partition by firm_id
        order by
            agency = (select arg_max(refits.agency, refits.refit_date) from {{ ref('int_pd_refits') }} as refits) desc,
            date desc, agency
    ) = 1
)

select
    firms.* exclude (attributes, first_date, default_date, cured_on, history_start),
    coalesce(last_row.status, 'missing_input') as last_status,
    latest.date,
    later.pd_1y,
    later.pd_grade,
    later.implied_rating,
    later.implied_notch,
    later.edp_1y,
    later.distance_to_default,
    later.basis,
    later.trained_through,
    compared.date_before,
    earlier.pd_1y as pd_1y_before,
    earlier.edp_1y as edp_1y_before,
    coalesce(rated.agency, later.agency) as agency,
    rated.rating as agency_rating,
    rated.date as agency_rating_date,
    later.implied_notch - rated.notch as notch_gap,
    panel.market_cap,
    panel.total_liabilities,
    panel.equity_vol,
    panel.statement_period_end,
    coalesce(latest.date < firms.last_date, false)
    or firms.as_of_date - firms.last_date > {{ setting('watchlist.stale_days') }} as is_stale,
    panel.days_without_trade >= {{ setting('checks.illiquid_share') }} * {{ setting('volatility.window') }}
    or panel.no_trade_run >= {{ setting('checks.no_trade_run') }} as is_illiquid
from firms
left join latest on firms.firm_id = latest.firm_id
left join compared on firms.firm_id = compared.firm_id
left join figures as last_row on firms.firm_id = last_row.firm_id and firms.last_date = last_row.date
left join figures as later on latest.firm_id = later.firm_id and latest.date = later.date
left join figures as earlier on compared.firm_id = earlier.firm_id and compared.date_before = earlier.date
left join {{ ref('firm_panel') }} as panel on firms.firm_id = panel.firm_id and firms.last_date = panel.date
left join rated on firms.firm_id = rated.firm_id
