select * from {{ source('history', 'pd_history') }}
union all by name
select
    {{ new_build_id() }} as build_id,
    latest.firm_id,
    info.built_at,
    latest.date,
    latest.status,
    latest.pd_1y,
    latest.pd_grade,
    latest.implied_rating,
    latest.basis,
    latest.trained_through,
    latest.watchlist_rank,
    latest.is_current,
    latest.is_in_default,
    overrides.pd_1y as override_pd_1y,
    latest.final_pd_1y,
    latest.final_grade,
    latest.pd_source,
    latest.is_carried,
    {{ published_figures('figures') }}
from {{ ref('firm_latest') }} as latest
cross join {{ ref('build_info') }} as info
left join {{ ref('int_latest_days') }} as figures on latest.firm_id = figures.firm_id
left join {{ ref('int_overrides') }} as overrides
    on latest.firm_id = overrides.firm_id and overrides.status = 'in_force'
