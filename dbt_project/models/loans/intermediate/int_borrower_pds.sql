-- One row per borrower and scenario, the base included. An override's odds move as the model's do, or as the
-- stand-in's where the model has no price to shock or lies on its floor, from which it may not move at all.
select
    'base' as scenario,
    firm_id,
    industry,
    pd_1y
from {{ ref('int_borrowers') }}
union all
select
    scenarios.scenario,
    borrowers.firm_id,
    borrowers.industry,
    case
        when borrowers.pd_source = 'model' and borrowers.pd_1y < 1 and shocked.own_pd_1y is not null
            then shocked.own_pd_1y
        when shocked.own_pd_1y is not null and shocked.base_pd_1y > {{ setting('pd.floor') }}
            then {{ with_odds_moved('borrowers.pd_1y', 'shocked.base_pd_1y', 'shocked.own_pd_1y') }}
        else {{ with_odds_moved('borrowers.pd_1y', 'shocked.stand_in_base_pd_1y', 'shocked.stand_in_pd_1y') }}
    end as pd_1y
from {{ ref('int_borrowers') }} as borrowers
cross join {{ scenarios() }} as scenarios
left join {{ ref('int_shocked_pds') }} as shocked
    on scenarios.scenario = shocked.scenario and borrowers.firm_id = shocked.firm_id
