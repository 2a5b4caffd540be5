{{ config(materialized='table') }}

-- One row per day on which a firm's statement in force changes: the latest period, in its latest revision.
with statements as (
    select * from {{ ref('stg_statements') }}
),

in_force as (
    {{ latest_periods('statements', 'available_on') }}
),

bucketed as (
    select
        * replace (
            coalesce(short_term_debt, 0) as short_term_debt,
            coalesce(long_term_bonds, 0) as long_term_bonds
        ),
        coalesce(current_liabilities, short_term_debt, 0) as current_bucket,
        (current_liabilities + short_term_debt + long_term_bonds) is null as is_bucket_split_assumed
    from in_force
)

select
    firm_id,
    available_on,
    period_end,
    {{ add_months('period_end', setting('statements.max_age_months')) }} as fresh_through,
    currency,
    total_liabilities,
    current_liabilities,
    if(total_liabilities is not null, short_term_debt, null) as short_term_debt,
    if(total_liabilities is not null, current_bucket - short_term_debt, null) as other_current_liabilities,
    if(total_liabilities is not null, long_term_bonds, null) as long_term_bonds,
    total_liabilities - current_bucket - long_term_bonds as other_long_term_liabilities,
    is_bucket_split_assumed,
    debt_due_next,
    total_assets,
    cash,
    net_income,
    file_id,
    line
from bucketed
