{{ config(materialized='table') }}

-- One row per day on which a firm's statement in force changes: the latest period, in its latest revision.
with statements as (
    select * from {{ ref('stg_statements') }}
),

in_force as (
    {{ latest_periods('statements', 'available_on') }}
),

-- A quarterly summary has no split of the liabilities, and often no cash. Their absence is no news, so the last
-- known cash holds, and so do the last known shares of the total, until their own statement is stale.
looked_back as (
    select
        *,
        coalesce(current_liabilities, short_term_debt, long_term_bonds) is not null as has_split,
        last_value(if(cash is null, null, struct_pack(period_end, currency, cash)) ignore nulls) over by_date
            as last_cash,
        last_value(
            if(
                has_split and total_liabilities > 0,
                struct_pack(
                    period_end, currency, total_liabilities, current_liabilities, short_term_debt, long_term_bonds
                ),
                null
            ) ignore nulls
        ) over by_date as last_split
    from in_force
    window by_date as (partition by firm_id order by available_on)
),

judged as (
    select
        *,
        {% for name, lacks in [('cash', 'cash is null'), ('split', 'not has_split and total_liabilities > 0')] %}
            if(
                {{ lacks }} and {{ setting('statements.hold_income') }}
                and coalesce(last_{{ name }}.currency = currency, true)
                and available_on
                <= {{ add_months('last_' ~ name ~ '.period_end', setting('statements.max_age_months')) }},
                last_{{ name }}.period_end,
                null
            ) as {{ name }}_held_from,
        {% endfor %}
        total_liabilities / last_split.total_liabilities as growth
    from looked_back
),

completed as (
    select
        * replace (
            {% for part in ['current_liabilities', 'short_term_debt', 'long_term_bonds'] %}
                if(split_held_from is null, {{ part }}, last_split.{{ part }} * growth) as {{ part }},
            {% endfor %}
            if(cash_held_from is null, cash, last_cash.cash) as cash
        )
    from judged
),

bucketed as (
    select
        * replace (
            coalesce(short_term_debt, 0) as short_term_debt,
            coalesce(long_term_bonds, 0) as long_term_bonds
        ),
        coalesce(current_liabilities, short_term_debt, 0) as current_bucket,
        not has_split or (current_liabilities + short_term_debt + long_term_bonds) is null as is_bucket_split_assumed
    from completed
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
    cash_held_from,
    split_held_from,
    file_id,
    line
from bucketed
