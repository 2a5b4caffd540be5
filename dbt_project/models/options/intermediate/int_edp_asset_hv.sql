-- riv's assets and debt with the assets' historical volatility. Iwata (2000), model 3.
select
    firm_id,
    date,
    market_cap,
    dividend_yield,
    asset_value,
    historical_vol as asset_vol,
    risk_free_rate as asset_drift,
    default_point,
    distance_to_default(asset_value, historical_vol, default_point, risk_free_rate, {{ setting('horizon_years') }})
        as distance_to_default,
    -- Debt without a market price stays at par, so such a firm seems insolvent however steady its assets are.
    if(
        default_point * exp(-risk_free_rate * {{ setting('horizon_years') }}) > asset_value,
        'spread_above_equity',
        {{ jump_caution('historical_vol') }}
    ) as caution,
    case
        when problem is not null then problem
        when historical_vol = 0 or vol_problem = 'invalid_input' then 'invalid_input'
        when default_point = 0 then 'no_debt'
        else 'ok'
    end as status
from {{ ref('int_market_asset_returns') }}
