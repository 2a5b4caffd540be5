{{ config(materialized='table') }}

-- One row per scenario and firm. The shocks are put to its own figures if they include a share price, and to
-- those of a stand-in, a listed firm of middling credit, whose odds any other probability follows.
with firms as (
    select
        firm_id,
        industry,
        pd_1y as base_pd_1y,
        status,
        is_in_default
    from {{ ref('firm_latest') }}
),

shocks as (
    select
        scenarios.scenario,
        firms.*,
        {% for shock in shock_names() %}
            coalesce(scenarios.industries[firms.industry].{{ shock }}, scenarios.{{ shock }}, 0)
                as {{ shock }}{% if not loop.last %},{% endif %}
        {% endfor %}
    from {{ scenarios() }} as scenarios
    cross join firms
),

figures as (
    select
        days.* exclude (result),
        false as is_stand_in
    from {{ ref('int_latest_days') }} as days
    semi join firms on days.firm_id = firms.firm_id and not firms.is_in_default
    where not days.by_accounts
    union all by name
    select
        firm_id,
        true as is_stand_in,
        {{ todays_refit_date() }} as refit_date,
        false as is_in_default,
        false as by_accounts,
        100 as market_cap,
        300 as total_liabilities,
        400 as total_assets,
        20 as cash,
        4 as net_income,
        0.45 as equity_vol,
        0.45 as recent_vol,
        0 as equity_drift,
        -0.2 as drawdown,
        0.01 as one_year_rate
    from firms
),

-- Each row is scored three times: as it is, with the shocks but for the rate's, and with them all.
steps as (
    select
        shocks.scenario,
        shocks.firm_id,
        steps.step,
        if(steps.step > 0, shocks.share_price_change, 0) as price_change,
        if(steps.step > 0, shocks.volatility_change, 0) as vol_change,
        if(steps.step > 0, shocks.liabilities_change, 0) as debt_change,
        if(steps.step > 1, shocks.rate_change, 0) as rate_change
    from shocks
    cross join range(3) as steps (step)
),

-- A fall of the price is also part of the past year's return, and of the fall from the peak. A rise in rates costs
-- a year's interest, which is borrowed. As Merton's drift it would make the firm look safer.
shocked as (
    select
        steps.scenario,
        steps.step,
        figures.* replace (
            figures.market_cap * (1 + steps.price_change) as market_cap,
            figures.equity_drift + ln(1 + steps.price_change) as equity_drift,
            if(
                figures.drawdown + ln(1 + steps.price_change) > 0, 0, figures.drawdown + ln(1 + steps.price_change)
            ) as drawdown,
            figures.equity_vol * (1 + steps.vol_change) as equity_vol,
            figures.recent_vol * (1 + steps.vol_change) as recent_vol,
            figures.total_liabilities * (1 + steps.debt_change) * (1 + steps.rate_change) as total_liabilities,
            figures.net_income - figures.total_liabilities * (1 + steps.debt_change) * steps.rate_change as net_income
        )
    from steps
    inner join figures on steps.firm_id = figures.firm_id
),

results as (
    {{ scored('shocked') }}
),

by_step as (
    select
        scenario,
        firm_id,
        list(pd_1y order by step) filter (where not is_stand_in) as own,
        list(pd_1y order by step) filter (where is_stand_in) as stand_in,
        arg_max(status, step) filter (where not is_stand_in) as status
    from results
    group by scenario, firm_id
)

select
    shocks.* replace (coalesce(by_step.status, shocks.status) as status),
    by_step.own is not null as has_own_figures,
    {% for whose in ('own', 'stand_in') %}
        -- At a high volatility more debt can lengthen Merton's distance, and a rise in rates must never help.
        if(shocks.rate_change > 0, list_max(by_step.{{ whose }}[2:]), by_step.{{ whose }}[3]) as {{ whose }}_pd_1y,
    {% endfor %}
    by_step.stand_in[1] as stand_in_base_pd_1y
from shocks
left join by_step on shocks.scenario = by_step.scenario and shocks.firm_id = by_step.firm_id
