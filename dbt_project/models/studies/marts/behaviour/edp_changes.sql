with later_date as (
    select coalesce({{ setting('evaluation.compare_to') }}, last_price_date) as to_date
    from {{ ref('int_sample_dates') }}
),

compared as (
    select
        to_date,
        coalesce({{ setting('evaluation.compare_from') }}, to_date - 365) as from_date
    from later_date
),

ends as (
    select
        unnest(['from', 'to']) as side,
        unnest([from_date, to_date]) as date
    from compared
),

-- Either date may be a holiday, or a day on which the firm has no price.
days as (
    select
        panel.firm_id,
        ends.side,
        max(panel.date) as date
    from {{ ref('firm_panel') }} as panel
    inner join ends on panel.date between ends.date - {{ setting('checks.price_age_days') }} and ends.date
    group by all
),

ranked as (
    select
        edp.firm_id,
        edp.model,
        days.side,
        edp.edp,
        cast(rank() over (partition by edp.model, days.side order by edp.log_edp desc) as integer) as edp_rank
    from {{ ref('firm_edp') }} as edp
    inner join days on edp.firm_id = days.firm_id and edp.date = days.date
    inner join ends on days.side = ends.side
    anti join {{ ref('int_default_spells') }} as spells
        on edp.firm_id = spells.firm_id and {{ is_in_spell('spells', 'ends.date') }}
    where edp.edp is not null
),

paired as (
    select
        firm_id,
        model,
        max(edp) filter (where side = 'from') as from_edp,
        max(edp) filter (where side = 'to') as to_edp,
        max(edp_rank) filter (where side = 'from') as from_rank,
        max(edp_rank) filter (where side = 'to') as to_rank
    from ranked
    group by firm_id, model
)

select
    paired.firm_id,
    paired.model,
    compared.from_date,
    compared.to_date,
    paired.from_edp,
    paired.to_edp,
    paired.to_edp - paired.from_edp as edp_change,
    paired.from_rank,
    paired.to_rank,
    paired.firm_id in (
        select spells.firm_id from {{ ref('int_default_spells') }} as spells
        where
            spells.default_date <= compared.to_date
            and coalesce(spells.cured_on, date 'infinity') > compared.from_date
    ) as has_defaulted
from paired
cross join compared
order by paired.model, paired.to_rank, paired.firm_id
