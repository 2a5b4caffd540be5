with latest as (
    select
        firm_id,
        solved_date as date
    from {{ ref('int_result_dates') }}
    where solved_date is not null
),

split as materialized (
    {{ change_drivers('latest') }}
)

select
    firm_id,
    date_before,
    date,
    if(solution_before.status = 'no_debt', 0, norm_cdf(-solution_before.distance_to_default)) as edp_before,
    if(solution.status = 'no_debt', 0, norm_cdf(-solution.distance_to_default)) as edp,
    edp - edp_before as edp_change,
    parts.price,
    parts.volatility,
    parts.liabilities,
    parts.rates,
    if(date_before is null, 'short_history', parts.status) as status,
    is_in_default
from split
order by firm_id
