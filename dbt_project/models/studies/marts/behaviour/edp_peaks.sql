with defaults as (
    select
        firm_id,
        min(default_date) as default_date
    from {{ ref('int_default_spells') }}
    group by firm_id
),

peaks as (
    select
        edp.firm_id,
        edp.model,
        defaults.default_date,
        max(edp.edp) as peak_edp,
        -- Of equal peaks the first.
        arg_max(edp.date, (edp.log_edp, date '1970-01-01' - edp.date)) as peak_date,
        min(edp.date) as first_date,
        min(edp.date) filter (where edp.edp >= {{ setting('evaluation.warning_edp') }}) as first_warning_date
    from {{ ref('firm_edp') }} as edp
    left join defaults on edp.firm_id = defaults.firm_id
    where edp.edp is not null and edp.date < coalesce(defaults.default_date, date 'infinity')
    group by all
)

select
    firm_id,
    model,
    peak_edp,
    peak_date,
    first_warning_date,
    first_warning_date = first_date as was_warned_from_start,
    default_date,
    cast(default_date - first_warning_date as integer) as lead_days
from peaks
order by all
