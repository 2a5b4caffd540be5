{{ config(materialized='table') }}

-- One row per recorded split, read against the closes around it:
--   as_recorded: they jump on its day, or it cannot be told.
--   misdated:    they jump by its ratio within ten days, and it takes effect then.
--   duplicate:   that jump belongs to another recorded split, so it has no effect.
--   adjusted:    they do not jump, so the vendor has already divided the earlier ones.
with splits as (
    select
        *,
        ln(ratio) as log_ratio
    from {{ ref('stg_splits') }}
    where is_usable
),

steps as (
    select
        prices.firm_id,
        prices.date,
        lag(prices.date) over by_date as previous_date,
        ln(prices.close / lag(prices.close) over by_date) as price_change,
        ln(prices.shares_outstanding / lag(prices.shares_outstanding) over by_date) as count_change,
        lag(prices.split_adjusted_through) over by_date is not null as is_known_adjusted
    from (
        select * replace (if(shares_outstanding > 0, shares_outstanding, null) as shares_outstanding)
        from {{ ref('stg_prices') }}
    ) as prices
    semi join splits on prices.firm_id = splits.firm_id and prices.date between splits.date - 100 and splits.date + 100
    where prices.close > 0 and {{ setting('prices.check_splits') }}
    window by_date as (partition by prices.firm_id order by prices.date)
),

compared as (
    select
        splits.firm_id,
        splits.date,
        steps.date as step_date,
        splits.date > steps.previous_date and splits.date <= steps.date as is_own_step,
        abs(steps.price_change + splits.log_ratio) as miss,
        miss < abs(steps.price_change) as shows_split,
        -- A small ratio is lost among ordinary moves, the more so the further apart the closes lie.
        abs(splits.log_ratio) > greatest(0.17, 0.075 * sqrt(steps.date - steps.previous_date)) as is_distinct,
        abs(splits.log_ratio) > ln(1.4) and miss < least(0.15, abs(splits.log_ratio) / 4) as is_exact,
        abs(steps.price_change) > greatest(0.3, abs(splits.log_ratio) / 2) as is_large,
        abs(steps.count_change - splits.log_ratio) < abs(steps.count_change) as count_shows_split,
        bool_or(is_own_step and shows_split) over (partition by splits.firm_id, steps.date) as is_taken
    from splits
    inner join steps
        on splits.firm_id = steps.firm_id and splits.date - 10 <= steps.date and splits.date + 10 > steps.previous_date
    where steps.date - steps.previous_date <= 100 and not steps.is_known_adjusted
),

judged as (
    select
        firm_id,
        date,
        arg_min(step_date, (miss, step_date)) filter (where is_exact) as jump_date,
        coalesce(bool_or(count_shows_split), false) as count_shows_split,
        case
            when not bool_or(is_own_step) then 'as_recorded'
            when not bool_or(is_own_step and is_distinct) then null
            when bool_or(is_own_step and shows_split) then 'as_recorded'
            when bool_or(is_exact and is_taken) then 'duplicate'
            when bool_or(is_exact) then 'misdated'
            -- Some other jump nearby may be this split's, mixed with a fault.
            when bool_or(is_large) then 'as_recorded'
            else 'adjusted'
        end as verdict
    from compared
    group by firm_id, date
)

select
    splits.firm_id,
    splits.date as recorded_date,
    splits.ratio,
    splits.is_price_only,
    -- A vendor adjusts for every split or for none, so the distinct ones speak for the others.
    coalesce(
        judged.verdict,
        if(judged.date is not null and bool_and(judged.verdict = 'adjusted') over firm, 'adjusted', 'as_recorded')
    ) as reading,
    if(judged.verdict = 'misdated', judged.jump_date, splits.date) as date,
    judged.count_shows_split,
    splits.file_id,
    splits.line
from splits
left join judged on splits.firm_id = judged.firm_id and splits.date = judged.date
window firm as (partition by splits.firm_id)
