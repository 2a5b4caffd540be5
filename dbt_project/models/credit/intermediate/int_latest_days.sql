{{ config(materialized='table') }}

-- One row per firm that the model can score, with the figures behind its latest probability and, as `result`, what they
-- give. Where the last price is old or has no result, the last probability or that of the accounts stands in,
-- whichever is worse. Prices that have never given a result are a fault to mend, so only a borrower gets a stand-in.
with dates as (
    select
        dates.*,
        firms.is_current and dates.date = firms.last_date as is_live
    from {{ ref('int_result_dates') }} as dates
    inner join {{ ref('firms') }} as firms on dates.firm_id = firms.firm_id
),

live as (
    select firm_id from dates
    where is_live
),

once_scored as (
    select firm_id from dates
    where date is not null
),

accounts as (
    select * exclude (has_prices) replace (false as is_in_default)
    from {{ ref('int_account_days') }}
    where
        problem is null and case
            when firm_id in (select live.firm_id from live) then false
            when firm_id in (select once_scored.firm_id from once_scored) then true
            else firm_id in (select owing.firm_id from {{ ref('int_owing_firms') }} as owing)
        end
    qualify date = max(date) over (partition by firm_id)
),

candidates as materialized (
    select days.*
    from {{ ref('int_pd_days') }} as days
    semi join dates on days.firm_id = dates.firm_id and days.date = dates.date
    where not days.by_accounts
    union all by name
    {{ ready_to_score('accounts') }}
),

to_score as (
    select
        *,
        candidates as figures
    from candidates
),

results as (
    {{ scored('to_score') }}
)

select
    unnest(figures),
    struct_pack(
        status, pd_1y, pd_grade, implied_rating, implied_notch, edp_1y, basis, trained_through, rating_method, agency
    ) as result
from results
qualify row_number() over (partition by firm_id order by pd_1y desc, by_accounts) = 1
