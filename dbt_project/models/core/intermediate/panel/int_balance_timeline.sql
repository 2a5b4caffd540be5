{{ config(materialized='table') }}

-- One row per day on which a firm's statement, share count or yearly income changes, with all as they then stand.
-- Merging the small timelines first spares the panel further sorts.
with statements as (
    select * from {{ ref('int_statements_in_force') }}
),

counts as (
    select * from {{ ref('int_share_counts') }}
),

-- Quarterly statements seldom give a year's income.
with_income as (
    select * from {{ ref('stg_statements') }}
    where net_income is not null and {{ setting('statements.hold_income') }}
),

incomes as (
    {{ latest_periods('with_income', 'available_on') }}
),

days as (
    select
        firm_id,
        available_on as valid_from
    from statements
    union distinct
    select
        firm_id,
        known_on as valid_from
    from counts
    union distinct
    select
        firm_id,
        available_on as valid_from
    from incomes
)

select
    days.firm_id,
    days.valid_from,
    statements.* exclude (firm_id, cash_held_from, split_held_from, file_id, line),
    counts.known_on as shares_known_on,
    counts.shares_date,
    counts.fresh_through as shares_fresh_through,
    counts.shares_outstanding,
    counts.share_factor as count_factor,
    incomes.net_income as held_income,
    incomes.period_end as income_period_end,
    {{ add_months('incomes.period_end', setting('statements.max_age_months')) }} as income_fresh_through
from days
asof left join statements on days.firm_id = statements.firm_id and days.valid_from >= statements.available_on
asof left join counts on days.firm_id = counts.firm_id and days.valid_from >= counts.known_on
asof left join incomes on days.firm_id = incomes.firm_id and days.valid_from >= incomes.available_on
