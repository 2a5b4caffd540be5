-- As riv, with the assets' own recent return in the place of the risk-free rate. Iwata (2000), equation 10.
with solved as (
    select
        *,
        implied_asset_vol(market_cap, asset_value, default_point, historical_drift, {{ setting('horizon_years') }})
            as solution
    from {{ ref('int_market_asset_returns') }}
)

select
    firm_id,
    date,
    market_cap,
    asset_value,
    solution.asset_vol,
    historical_drift as asset_drift,
    default_point,
    distance_to_default(
        asset_value, solution.asset_vol, default_point, historical_drift, {{ setting('horizon_years') }}
    ) as distance_to_default,
    -- The put is priced at the spread plus the rate less the drift.
    case
        when solution.asset_vol > equity_vol then 'asset_vol_above_equity'
        when abs(risk_free_rate - historical_drift) > abs(bond_spread) then 'set_by_drift'
    end as caution,
    coalesce(problem, solution.status) as status
from solved
