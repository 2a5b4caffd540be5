with bins as (
    select
        scenario,
        unnest(losses.bins, recursive := true)
    from {{ ref('int_simulated_losses') }}
),

portfolios as (
    select
        portfolio,
        portfolio_number
    from {{ ref('int_positions') }}
    group by all
)

select
    portfolios.portfolio,
    bins.scenario,
    bins.bin,
    bins.loss_from,
    bins.loss_to,
    bins.probability,
    least(sum(bins.probability) over (partition by bins.portfolio, bins.scenario order by bins.bin desc), 1)
        as probability_from_here
from bins
inner join portfolios on bins.portfolio = portfolios.portfolio_number
order by portfolios.portfolio, bins.scenario, bins.bin
