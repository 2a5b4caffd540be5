{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key=['firm_id', 'date', 'peers']) }}

-- One row per firm-day, with a digest of all that the models read of it. A recomputed panel row that comes
-- out the same is not solved again. `peers` is in the key so that a firm's old industry counts as changed too.
with days as (
    select
        firm_id,
        date,
        peers,
        hash(*columns(*), {{ setting('build.model_settings') }}) as digest
    from {{ ref('int_model_inputs') }}
)

{{ changed_digests('days', ['firm_id', 'date', 'peers']) }}
