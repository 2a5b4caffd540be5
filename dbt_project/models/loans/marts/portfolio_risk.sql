with totals as (
    select
        portfolio,
        portfolio_number,
        scenario,
        currency,
        unnest(list_distinct({{ setting('portfolio.confidences') }})) as confidence,
        fsum(pd_1y * loss_at_default order by firm_id) as expected_loss,
        cast(sum(if(has_result, n_exposures, 0)) as bigint) as n_exposures,
        fsum(if(has_result, amount, 0) order by firm_id) as amount,
        cast(sum(if(has_result, 0, n_exposures)) as bigint) as n_left_out,
        fsum(if(has_result, 0, amount) order by firm_id) as amount_left_out,
        cast(sum(n_without_amount) as bigint) as n_without_amount,
        fsum(if(pd_1y = 1, amount, 0) order by firm_id) as amount_defaulted,
        fsum(if(pd_1y = 1, 0, pd_1y) * loss_at_default order by firm_id) as expected_loss_performing,
        fsum(floor(pd_1y) * loss_at_default order by firm_id) as expected_loss_defaulted
    from {{ ref('int_positions') }}
    group by portfolio, portfolio_number, scenario, currency
),

measures as (
    select
        scenario,
        losses.n_years,
        unnest(losses.measures, recursive := true)
    from {{ ref('int_simulated_losses') }}
)

select
    totals.portfolio,
    totals.scenario,
    totals.confidence,
    totals.currency,
    totals.expected_loss,
    measures.value_at_risk,
    measures.expected_shortfall,
    measures.value_at_risk_std_error,
    measures.expected_shortfall_std_error,
    measures.n_years as n_simulations,
    totals.n_exposures,
    totals.amount,
    totals.n_left_out,
    totals.amount_left_out,
    totals.n_without_amount,
    totals.amount_defaulted,
    totals.expected_loss_performing,
    totals.expected_loss_defaulted
from totals
left join measures
    on
        totals.scenario = measures.scenario
        and totals.portfolio_number = measures.portfolio
        and totals.confidence = measures.confidence
order by totals.portfolio, totals.scenario <> 'base', totals.scenario, totals.confidence
