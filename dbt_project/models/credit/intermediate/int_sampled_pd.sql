{{ config(materialized='table') }}

-- The rows of firm_pd that have a figure, on the sampled days.
select
    days.firm_id,
    days.date,
    days.month,
    days.is_month_end,
    days.is_latest,
    days.is_in_default,
    pds.refit_date,
    pds.pd_1y,
    pds.basis,
    pds.status,
    pds.log_hazard,
    pds.{{ line_inputs('rating') | reject('eq', 'is_in_yen') | join(', pds.') }}
from {{ ref('firm_pd') }} as pds
inner join {{ ref('int_sampled_days') }} as days on pds.firm_id = days.firm_id and pds.date = days.date
where pds.pd_1y is not null
