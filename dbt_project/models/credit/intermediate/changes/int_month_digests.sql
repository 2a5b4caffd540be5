{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key=['part', 'month']) }}

-- One row per month and part of what firm_pd reads besides a firm's own rows, with a digest of it.
with months as (
    select
        'scorer' as part,
        refit_date as month,
        hash(refits, {{ setting('build.scorer_settings') }}, {{ setting('reference.name') }}) as digest
    from {{ ref('int_pd_refits') }} as refits  -- noqa: AL05
    union all
    select
        'rates' as part,
        cast(date_trunc('month', date) as date) as month,
        hash(sum(hash(rates))) as digest
    from {{ ref('int_dollar_rates') }} as rates  -- noqa: AL05
    where date is not null and currency in (select firms.currency from {{ ref('int_firms') }} as firms)
    group by all
    union all
    select
        'benchmarks' as part,
        month,
        hash(sum(hash(benchmarks))) as digest
    from {{ ref('int_pd_benchmarks') }} as benchmarks  -- noqa: AL05
    group by month
)

{{ changed_digests('months', ['part', 'month']) }}
