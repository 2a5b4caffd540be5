with unlisted as (
    select
        firm_id,
        date,
        cast(date_trunc('month', date) as date) as month,
        date = max(date) over (partition by firm_id) as is_latest,
        is_in_default,
        pd_1y,
        basis
    from {{ ref('firm_pd') }}
    where firm_id in (
        select firms.firm_id from {{ ref('int_firms') }} as firms
        where firms.first_date is null
    )
),

days as (
    select * from {{ ref('int_sampled_pd') }}
    union all by name
    select * from unlisted
),

curves as (
    {{ pd_curves('days', term_structure_months()) }}
)

select
    firm_id,
    date,
    horizon_months,
    month,
    is_latest,
    cumulative_pd,
    case basis
        when 'in_default' then false
        when 'no_debt' then true
        else horizon_months > months_observed
    end as is_extrapolated,
    basis,
    is_in_default
from curves
