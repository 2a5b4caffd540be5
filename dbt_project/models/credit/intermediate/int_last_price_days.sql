{{ config(materialized='table') }}

-- One row per firm with prices, with the figures that its latest probability rests on.
select days.*
from {{ ref('int_pd_days') }} as days
semi join {{ ref('int_firms') }} as firms on days.firm_id = firms.firm_id and days.date = firms.last_date
