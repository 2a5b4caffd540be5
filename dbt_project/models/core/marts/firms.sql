with firms as (
    select * from {{ ref('int_firms') }}
),

market as (
    select max(as_of_date) as as_of_date from firms
),

defaults as (
    select
        spells.firm_id,
        min(spells.default_date) as default_date,
        max(spells.default_date) filter (where {{ is_in_spell('spells', 'market.as_of_date') }}) as in_default_since,
        max(spells.cured_on) filter (where spells.cured_on <= market.as_of_date) as cured_on
    from {{ ref('int_default_spells') }} as spells
    cross join market
    group by spells.firm_id
)

select
    firms.firm_id,
    firms.name,
    firms.industry,
    firms.currency,
    firms.first_date,
    firms.last_date,
    coalesce(market.as_of_date - firms.last_date <= {{ setting('checks.price_age_days') }}, false) as is_current,
    defaults.default_date,
    defaults.in_default_since is not null as is_in_default,
    firms.attributes,
    defaults.in_default_since,
    defaults.cured_on
from firms
cross join market
left join defaults on firms.firm_id = defaults.firm_id
order by firms.firm_id
