with contributions as (
    select
        scenario,
        unnest(losses.contributions, recursive := true)
    from {{ ref('int_simulated_losses') }}
)

select
    positions.portfolio,
    positions.scenario,
    contributions.confidence,
    positions.firm_id,
    positions.amount,
    positions.pd_1y,
    positions.pd_1y * positions.loss_at_default as expected_loss,
    contributions.value_at_risk,
    contributions.expected_shortfall
from {{ ref('int_positions') }} as positions
inner join contributions
    on
        positions.scenario = contributions.scenario
        and positions.portfolio_number = contributions.portfolio
        and {{ random_stream_key('positions.firm_id') }} = contributions.firm
where positions.has_result
order by
    positions.portfolio, positions.scenario, contributions.confidence, contributions.expected_shortfall desc,
    positions.firm_id
