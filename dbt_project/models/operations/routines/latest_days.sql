-- The figures behind each pd_1y of firm_latest that the model gave.
select * from {{ ref('int_latest_days') }}
