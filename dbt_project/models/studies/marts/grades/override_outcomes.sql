{{ config(tags=['overridden']) }}

with spells as (
    select * from {{ ref('int_default_spells') }}
),

judged as (
    select
        overrides.*,
        {{ add_months('overrides.date', 12) }} as year_end,
        if(later.default_date <= year_end, later.default_date, null) as default_date,
        if(
            spells.firm_id is null, {{ outcome_of_year('overrides.date', 'later.default_date') }}, 'in_default'
        ) as outcome
    from {{ ref('overrides') }} as overrides
    asof left join spells as later on overrides.firm_id = later.firm_id and overrides.date < later.default_date
    left join spells on overrides.firm_id = spells.firm_id and {{ is_in_spell('spells', 'overrides.date') }}
    where overrides.status not in ('invalid_input', 'future_date')
),

compared as (
    select
        *,
        outcome in ('defaulted', 'survived') and model_pd_1y_on_date is not null as is_comparable,
        list(date) filter (where is_comparable) over (partition by firm_id order by date) as dates_so_far
    from judged
)

select
    compared.firm_id,
    compared.date,
    case sign(compared.pd_1y - compared.model_pd_1y_on_date)
        when 1 then 'raised' when -1 then 'lowered' when 0 then 'unchanged'
    end as direction,
    compared.pd_1y,
    compared.model_pd_1y_on_date,
    if(compared.outcome in ('survived', 'no_defaults_known'), months.pd_1y, null) as model_pd_1y_year_later,
    compared.outcome,
    compared.default_date,
    -- A renewal within the year of a counted override would count the same default again.
    compared.is_comparable and compared.date = list_reduce(  -- noqa: PRS
        compared.dates_so_far,
        lambda counted, renewed: if(renewed >= {{ add_months('counted', 12) }}, renewed, counted)
    ) as is_counted
from compared
left join {{ ref('int_graded_months') }} as months
    on compared.firm_id = months.firm_id and last_day(compared.year_end) = last_day(months.date)
order by compared.firm_id, compared.date
