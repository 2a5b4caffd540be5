{{ config(materialized='table') }}

-- One row per day on which a firm's latest positive share count from a statement changes, with the splits that
-- it already includes (share_factor).
with counts as (
    select
        *,
        -- A count is not known before the day it was taken.
        greatest(available_on, shares_date) as known_on,
        greatest(shares_adjusted_through, shares_date) as restated_on
    from {{ ref('stg_statements') }}
    where shares_outstanding > 0
),

splits as (
    select * from {{ ref('int_split_factors') }}
),

in_force as (
    {{ latest_periods('counts', 'known_on') }}
),

-- Some filers restate a count for a split that came before the filing. In Japan new shares arrive some days
-- after the ex-date, so a count may also lack a split that came just before it. A vendor that restates its counts
-- leaves no such doubt.
candidates as (
    select
        in_force.*,
        coalesce(restated.share_factor, 1) as plain_factor,
        restated.share_factor <> taken.share_factor as is_restated,
        filed.share_factor as filed_factor,
        if(is_restated, [plain_factor], list_distinct([plain_factor, filed_factor, week_before.share_factor]))
            as factors
    from in_force
    {% for alias, day in [
        ('taken', 'shares_date'), ('filed', 'known_on'), ('week_before', 'shares_date - 7'), ('restated', 'restated_on')
    ] %}
        left join splits as {{ alias }}
            on
                in_force.firm_id = {{ alias }}.firm_id
                and in_force.{{ day }} >= {{ alias }}.valid_from
                and in_force.{{ day }} < {{ alias }}.valid_before
    {% endfor %}
),

compared as (
    select
        *,
        lag(if(len(factors) = 1, shares_outstanding / plain_factor, null) ignore nulls)
            over (partition by firm_id order by known_on) as count_before
    from candidates
)

select
    firm_id,
    known_on,
    shares_date,
    {{ add_months('shares_date', setting('statements.max_age_months')) }} as fresh_through,
    shares_outstanding,
    if(
        count_before is null or not {{ setting('prices.check_splits') }},
        plain_factor,
        list_min([(abs(ln(shares_outstanding / factor / count_before)), factor) for factor in factors])[2]
    ) as share_factor,
    plain_factor,
    filed_factor,
    is_restated,
    len(factors) > 1 and count_before is null as is_split_unclear,
    file_id,
    line
from compared
