{{ config(materialized='table') }}

-- The rows of pd_drivers, and under months = 0 those of pd_factors.
with latest as materialized (
    select
        firms.firm_id,
        coalesce(firms.last_date, firms.date) as date,
        firms.pd_1y,
        {{ driver_struct('days') }} as now
    from {{ ref('int_latest_figures') }} as firms
    left join {{ ref('int_latest_days') }} as days on firms.firm_id = days.firm_id
    where firms.pd_1y is not null
),

moves as (
    {{ pd_moves('latest', ref('int_pd_days')) }}
)

select * from moves
