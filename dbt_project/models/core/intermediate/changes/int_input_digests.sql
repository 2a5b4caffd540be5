{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key=['input', 'owner', 'date']) }}

-- One row per input of the panel, its owner (a firm or a currency) and the day from which it counts, with a
-- digest of its values and the run in which that last changed. File and line are no part of a digest.
with inputs as (
    select
        'prices' as input,
        firm_id as owner,
        date,
        hash(*columns(*)) as digest
    from {{ ref('int_prices') }}
    union all
    select
        'statements' as input,
        firm_id as owner,
        valid_from as date,
        hash(*columns(*)) as digest
    from {{ ref('int_balance_timeline') }}
    union all
    select
        'bond_quotes' as input,
        firm_id as owner,
        date,
        hash(sum(hash(bond_id, maturity_date, face_amount, yield, price))) as digest
    from {{ ref('int_bond_quotes') }}
    where is_usable
    group by firm_id, date
    union all
    select
        'spreads' as input,
        firm_id as owner,
        date,
        hash(spread) as digest
    from {{ ref('stg_spreads') }}
    union all
    select
        'defaults' as input,
        firm_id as owner,
        ends.date,
        hash(ends.date = default_date) as digest
    from {{ ref('int_default_spells') }}
    cross join unnest([default_date, cured_on]) as ends (date)
    where ends.date is not null
    union all
    select
        'curves' as input,
        currency as owner,
        date,
        hash(tenors, yields) as digest
    from {{ ref('int_curves') }}
    union all
    -- Settings count as an input of every firm, from the start.
    select
        'firms' as input,
        firm_id as owner,
        date '-infinity' as date,
        hash(industry, currency, first_date is null, {{ setting('build.panel_settings') }}) as digest
    from {{ ref('int_firms') }}
)

{{ changed_digests('inputs', ['input', 'owner', 'date']) }}
