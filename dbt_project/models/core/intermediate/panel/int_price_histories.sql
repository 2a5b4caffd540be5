-- One row per price row to compute, with its return, its volatility and what it shows about the firm's prices.
with prices as (
    select
        firm_id,
        list({
            'date': date,
            'close': if(close is null and market_cap > 0, market_cap / shares_outstanding, if(close > 0, close, null)),
            'adj_close': if(close <= 0, null, adj_close),
            'basis': download_split_factor,
            'split_factor': split_factor,
            'market_cap': if(market_cap > 0 and coalesce(close, 1) > 0, market_cap, null),
            'shares': coalesce(shares_outstanding, if(market_cap > 0 and close > 0, market_cap / close, null))
            / share_factor,
            'volume': volume
        }) as entries,
        from_date
    from ({{ of_changed_firms(ref('int_prices')) }}) as changed
    group by firm_id, from_date
),

counts as (
    select
        firm_id,
        list({ 'date': known_on, 'shares_date': shares_date, 'shares': shares_outstanding / share_factor }) as entries
    from {{ ref('int_share_counts') }}
    group by firm_id
)

select
    prices.firm_id,
    unnest(
        _price_history(
            prices.entries,
            counts.entries,
            prices.from_date,
            {{ setting('prices.follow_elapsed_time') }},
            {{ setting('prices.carry_forward') }},
            {{ setting('prices.restart_days') }},
            {{ setting('prices.bad_tick_days') }},
            {{ setting('prices.infer_splits') }},
            {{ volatility_settings(setting('volatility.method'), setting('volatility.window')) }}
        ),
        recursive := true
    )
from prices
left join counts on prices.firm_id = counts.firm_id
