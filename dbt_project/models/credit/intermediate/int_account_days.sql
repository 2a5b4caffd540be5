{{ config(materialized='table') }}

-- One row per firm and day on which its accounts change, with the figures that score it without a share price.
with timeline as (
    select * from {{ ref('int_balance_timeline') }}
    where period_end is not null
    qualify (available_on, income_period_end, held_income) is distinct from lag(
        (available_on, income_period_end, held_income)
    ) over (partition by firm_id order by valid_from)
)

select
    timeline.firm_id,
    timeline.valid_from as date,
    firms.first_date is not null as has_prices,
    firms.currency,
    spells.firm_id is not null as is_in_default,
    true as by_accounts,
    case
        when timeline.total_liabilities < 0 or timeline.total_assets <= 0 then 'invalid_input'
        when timeline.currency <> firms.currency then 'invalid_input'
        when timeline.total_liabilities + timeline.total_assets is null then 'missing_input'
    end as problem,
    timeline.total_liabilities,
    timeline.total_assets,
    timeline.cash,
    {{ income_in_force('timeline', 'timeline.valid_from') }} as net_income,
    timeline.period_end as statement_period_end
from timeline
inner join {{ ref('int_firms') }} as firms on timeline.firm_id = firms.firm_id
left join {{ ref('int_default_spells') }} as spells
    on timeline.firm_id = spells.firm_id and {{ is_in_spell('spells', 'timeline.valid_from') }}
where timeline.valid_from <= firms.as_of_date
