{{ config(materialized='table') }}

-- One row per firm and month end with a pd_1y, out of default. A listed firm needs a price in that month, and an
-- unlisted one a statement that is not yet stale. The last month ends on the last day of which anything is known.
with study as (
    select * from {{ ref('int_sample_dates') }}
),

statements as (
    select
        firm_id,
        date,
        least(
            lead(date) over (partition by firm_id order by date) - 1,
            {{ add_months('statement_period_end', setting('statements.max_age_months')) }}
        ) as held_through
    from {{ ref('int_account_days') }}
    where not has_prices
),

held as (
    select
        statements.*,
        pds.pd_1y,
        unnest(
            generate_series(
                date_trunc('month', statements.date), least(statements.held_through, study.last_price_date),
                interval 1 month
            )
        ) as month
    from statements
    inner join {{ ref('firm_pd') }} as pds on statements.firm_id = pds.firm_id and statements.date = pds.date
    cross join study
    where pds.basis = 'accounts'
),

results as (
    select
        firm_id,
        month,
        pd_1y,
        false as by_accounts
    from {{ ref('int_sampled_pd') }}
    where is_month_end and not is_in_default
    union all by name
    select
        * exclude (date),
        true as by_accounts
    from held
),

month_ends as (
    select
        results.*,
        least(last_day(results.month), greatest(study.last_price_date, study.outcomes_known_through)) as date
    from results
    cross join study
    where coalesce(date <= results.held_through, true)
)

select
    month_ends.firm_id,
    month_ends.date,
    month_ends.by_accounts,
    month_ends.pd_1y,
    {{ pd_grade('month_ends.pd_1y') }} as pd_grade,
    later.default_date as next_default_date
from month_ends
asof left join {{ ref('int_default_spells') }} as later
    on month_ends.firm_id = later.firm_id and month_ends.date < later.default_date
anti join {{ ref('int_default_spells') }} as spells
    on month_ends.firm_id = spells.firm_id and {{ is_in_spell('spells', 'month_ends.date') }}
