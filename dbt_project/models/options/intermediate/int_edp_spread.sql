-- The whole spread read as expected loss. Iwata (2000), equation 23. It has no assets, so it gives its own EDP.
select
    firm_id,
    date,
    spread_edp(bond_spread, {{ setting('structural.recovery') }}, {{ setting('horizon_years') }}) as direct_edp,
    case
        when bond_spread is null then 'stale_input'
        when bond_spread <= 0 then 'no_solution'
        else 'ok'
    end as status
from {{ ref('int_changed_inputs') }}
where has_spread_history
