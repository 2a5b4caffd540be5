-- One row per currency, with the market caps that divide its size classes.
with currencies as (
    select
        currency,
        len({{ setting('calibration.size_cuts') }}) > 0
        and coalesce(upper({{ setting('calibration.size_cuts_currency') }}) = currency, true) as has_set_cuts,
        quantile_cont(mean_market_cap, [0.25, 0.5, 0.75]) as quartiles
    from {{ ref('int_firm_sizes') }}
    group by currency
)

select
    currency,
    if(has_set_cuts, list_sort({{ setting('calibration.size_cuts') }}), quartiles) as cuts,
    if(has_set_cuts, 'settings', 'quartiles') as basis
from currencies
