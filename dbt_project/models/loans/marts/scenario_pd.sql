select
    scenario,
    firm_id,
    case
        when is_in_default then 1
        when has_own_figures then own_pd_1y
        else {{ with_odds_moved('base_pd_1y', 'stand_in_base_pd_1y', 'stand_in_pd_1y') }}
    end as pd_1y,
    base_pd_1y,
    status,
    {{ shock_names() | join(', ') }},
    has_own_figures
from {{ ref('int_shocked_pds') }}
order by scenario, firm_id
