{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key='month') }}

-- One row per month, with a digest of what firm_pd reads besides a firm's own panel rows.
with months as (
    select
        benchmarks.month,
        hash(sum(hash(benchmarks, refits)), {{ setting('build.all_settings') }}, {{ setting('reference.name') }})
            as digest
    from {{ ref('int_pd_benchmarks') }} as benchmarks
    inner join {{ ref('int_pd_refits') }} as refits on {{ refit_date_of('benchmarks.month') }} = refits.refit_date
    group by benchmarks.month
)

{{ changed_digests('months', ['month']) }}
