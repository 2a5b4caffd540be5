{{ config(materialized='table') }}

-- One row per currency and curve date, with the rates that the models read.
with quoted as (
    select
        currency,
        date,
        date + {{ setting('rates.max_age_days') }} as fresh_through,
        list(tenor_years order by tenor_years) as tenors,
        list(yield order by tenor_years) as yields,
        false as is_flat
    from {{ ref('int_curve_points') }}
    group by currency, date
),

-- The flat rate is one curve, older than any price, that never goes stale.
flat as (
    select
        coalesce(firms.currency, '') as currency,
        date '1900-01-01' as date,
        date 'infinity' as fresh_through,
        [cast(1 as double)] as tenors,
        [{{ setting('rates.flat_pct') }} / 100] as yields,
        true as is_flat
    from {{ ref('int_firms') }} as firms
    anti join quoted on coalesce(firms.currency, '') = quoted.currency
    where {{ setting('rates.flat_pct') }} is not null
    group by all
)

select
    *,
    _curve_yield(tenors, yields, {{ setting('horizon_years') }}) as risk_free_rate,
    _curve_yield(tenors, yields, 1) as one_year_rate,
    _curve_yield(tenors, yields, {{ setting('rates.payables_years') }}) as payables_rate
from (
    select * from quoted
    union all
    select * from flat
) as curves
