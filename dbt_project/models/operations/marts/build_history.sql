-- The stored probabilities have the precision of a float.
with restated as (
    select
        count(*) as n_rows,
        count(distinct was.firm_id) as n_firms
    from {{ source('history', 'last_daily_pd') }} as was
    left join {{ ref('firm_pd') }} as now on was.firm_id = now.firm_id and was.date = now.date
    where coalesce(abs(now.pd_1y - was.pd_1y) > 1e-6 * was.pd_1y, (now.pd_1y is null) <> (was.pd_1y is null))
)

select * from {{ source('history', 'build_history') }}
union all by name
select
    {{ new_build_id() }} as build_id,
    info.built_at,
    info.as_of_date,
    info.product_version,
    info.reference_model,
    info.settings,
    if({{ new_build_id() }} > 1, restated.n_rows, null) as n_restated_rows,
    if({{ new_build_id() }} > 1, restated.n_firms, null) as n_restated_firms
from {{ ref('build_info') }} as info
cross join restated
order by build_id
