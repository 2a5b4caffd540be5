{{ config(materialized='table') }}

-- One row per firm with a market cap in the period that rho is fitted on, with its mean there.
select
    panel.firm_id,
    coalesce(panel.currency, '') as currency,
    favg(panel.market_cap) as mean_market_cap
from {{ ref('firm_panel') }} as panel
where
    panel.market_cap > 0
    and ({{ setting('calibration.apply_period') }} = 'full' or {{ half_of('panel.date') }} = 'first_half')
group by all
