-- Black and Cox (1976) on merton's assets. Only the step to a probability differs, and firm_edp takes that.
select
    *,
    if(asset_value <= default_point, 'below_barrier', null) as caution
from {{ ref('int_edp_merton') }}
