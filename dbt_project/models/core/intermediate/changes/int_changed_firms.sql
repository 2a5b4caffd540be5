{{ config(materialized='table') }}

-- One row per firm whose panel must be recomputed: from `from_date` on.
with changes as (
    select
        owner,
        input = 'curves' as is_currency,
        min(date) as from_date
    from {{ ref('int_input_digests') }}
    where {{ is_pending() }} and not {{ setting('build.is_union') }}
    group by all
),

firms as (
    select * from {{ ref('int_firms') }}
),

firm_changes as (
    select
        owner as firm_id,
        from_date
    from changes
    where not is_currency
    union all
    select
        firms.firm_id,
        changes.from_date
    from changes
    inner join firms on changes.is_currency and changes.owner = coalesce(firms.currency, '')
    where changes.from_date <= firms.last_row_date
)

select
    firm_id,
    min(from_date) as from_date
from firm_changes
group by firm_id
