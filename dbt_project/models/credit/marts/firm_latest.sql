with firms as (
    select
        *,
        -- An older result is not the firm's latest: cautions tell of it.
        date = last_date and not is_in_default and basis <> 'in_default' as has_result
    from {{ ref('int_firm_cautions') }}
)

select
    firms.firm_id,
    firms.name,
    firms.industry,
    firms.last_date as date,
    case
        when firms.is_in_default then 'ok'
        -- Its last price is from a default that has since been cured.
        when firms.basis = 'in_default' and firms.date = firms.last_date then 'stale_input'
        else firms.last_status
    end as status,
    if(firms.is_in_default, 1, if(has_result, firms.pd_1y, null)) as pd_1y,
    if(firms.is_in_default, {{ pd_grade(1) }}, if(has_result, firms.pd_grade, null)) as pd_grade,
    if(firms.is_in_default, 'D', if(has_result, firms.implied_rating, null)) as implied_rating,
    firms.agency_rating,
    if(firms.date = firms.last_date, firms.edp_1y, null) as edp_1y,
    watchlist.rank as watchlist_rank,
    firms.cautions,
    watchlist.reasons as watchlist_reasons,
    if(has_result, firms.date_before, null) as date_before,
    if(has_result, firms.pd_1y_before, null) as pd_1y_before,
    if(firms.is_in_default, 'in_default', if(has_result, firms.basis, null)) as basis,
    if(has_result, firms.trained_through, null) as trained_through,
    if(firms.agency_rating is null, null, firms.agency) as agency,
    firms.agency_rating_date,
    if(has_result, firms.notch_gap, null) as notch_gap,
    if(firms.date = firms.last_date, firms.distance_to_default, null) as distance_to_default,
    firms.currency,
    firms.market_cap,
    firms.total_liabilities,
    firms.equity_vol,
    firms.statement_period_end,
    firms.is_current,
    firms.is_in_default,
    firms.as_of_date
from firms
left join {{ ref('watchlist') }} as watchlist on firms.firm_id = watchlist.firm_id
order by firms.firm_id
