-- Asset volatility is equity volatility times the industry's equity ratio. Iwata (2000), appendix 2.
with inputs as (
    select * from {{ ref('int_model_inputs') }}
),

slopes as (
    select * from {{ ref('int_peer_ratios') }}
),

solved as (
    select
        inputs.*,
        cast(slopes.n_firms - 1 as integer) as n_peers,
        slopes.equity_ratio as peer_slope,
        slopes.largest_weight,
        slopes.equity_ratio * inputs.equity_vol as asset_vol,
        implied_asset_value(
            inputs.market_cap,
            slopes.equity_ratio * inputs.equity_vol,
            inputs.total_liabilities,
            inputs.risk_free_rate,
            {{ setting('horizon_years') }}
        ) as solution
    from inputs
    inner join slopes on inputs.peers = slopes.peers and inputs.date = slopes.date
)

select
    firm_id,
    date,
    market_cap,
    dividend_yield,
    solution.asset_value,
    asset_vol,
    risk_free_rate as asset_drift,
    total_liabilities as default_point,
    distance_to_default(
        solution.asset_value, asset_vol, total_liabilities, risk_free_rate, {{ setting('horizon_years') }}
    ) as distance_to_default,
    n_peers,
    peer_slope,
    case
        when n_peers < 4 then 'few_peers'
        when largest_weight > 0.5 then 'dominant_peer'
        when peer_slope * (market_cap + total_liabilities) / market_cap not between 1 / 1.5 and 1.5 then 'unlike_peers'
    end as caution,
    coalesce(balance_problem, rate_problem, vol_problem, solution.status) as status
from solved
