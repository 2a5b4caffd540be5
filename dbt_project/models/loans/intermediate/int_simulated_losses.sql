{{ config(materialized='table') }}

-- One row per scenario, with the simulated losses of every portfolio, which the three marts of risk unpack.
with positions as (
    select * from {{ ref('int_positions') }}
    where pd_1y is not null
)

select
    scenario,
    _portfolio_losses(
        list({
            'portfolio': portfolio_number,
            'firm': {{ random_stream_key('firm_id') }},
            'industry': {{ random_stream_key("coalesce(industry, '')") }},
            'pd': pd_1y,
            'loss': loss_at_default
        }),
        {{ setting('portfolio.confidences') }},
        {{ setting('portfolio.correlation') }},
        {{ setting('portfolio.industry_share') }},
        {{ setting('portfolio.simulations') }},
        {{ setting('portfolio.seed') }}
    ) as losses
from positions
group by scenario
