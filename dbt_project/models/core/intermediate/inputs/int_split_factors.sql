{{ config(materialized='table') }}

-- One row per firm with a split and span of days between its splits, the days before the first included.
with splits as (
    select
        firm_id,
        date,
        recorded_date,
        ratio,
        if(is_price_only, 1, ratio) as share_ratio,
        if(reading = 'adjusted', ratio, 1) as adjusted_ratio,
        if(reading = 'adjusted' and not count_shows_split, share_ratio, 1) as adjusted_share_ratio
    from {{ ref('int_split_readings') }}
    where reading <> 'duplicate'
    union all by name
    select
        firm_id,
        date '-infinity' as date,
        1 as ratio,
        1 as share_ratio,
        1 as adjusted_ratio,
        1 as adjusted_share_ratio
    from {{ ref('int_split_readings') }}
    group by firm_id
)

-- A list is multiplied in order, so the last digit does not depend on the query plan.
select
    firm_id,
    date as valid_from,
    lead(date, 1, date 'infinity') over so_far as valid_before,
    -- By how much the splits so far have divided the price, and multiplied the shares.
    list_product(list(ratio) over so_far) as split_factor,
    list_product(list(share_ratio) over so_far) as share_factor,
    -- By how much a vendor has already done so for the splits to come.
    coalesce(list_product(list(adjusted_ratio) over to_come), 1) as close_adjustment,
    coalesce(list_product(list(adjusted_share_ratio) over to_come), 1) as share_adjustment
from splits
window
    so_far as (partition by firm_id order by date, recorded_date),
    to_come as (partition by firm_id order by date, recorded_date rows between 1 following and unbounded following)
qualify valid_from < valid_before
