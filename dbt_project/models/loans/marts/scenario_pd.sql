with scenarios as (
    select
        entry.key as scenario,
        entry.value as shocks
    from unnest(map_entries({{ scenarios() }})) as entries (entry)
),

firms as (
    select
        scenarios.scenario,
        latest.firm_id,
        latest.pd_1y as base_pd_1y,
        latest.status as base_status,
        {% for shock in ('share_price_change', 'volatility_change', 'liabilities_change', 'rate_change') %}
            coalesce(scenarios.shocks.industries[latest.industry].{{ shock }}, scenarios.shocks.{{ shock }}, 0)
                as {{ shock }},
        {% endfor %}
        latest.is_in_default
    from scenarios
    cross join {{ ref('firm_latest') }} as latest
),

-- A fall of the price is also part of the past year's return, and of the fall from the peak.
shocked as (
    select
        firms.scenario,
        figures.* replace (
            figures.market_cap * (1 + firms.share_price_change) as market_cap,
            figures.equity_drift + ln(1 + firms.share_price_change) as equity_drift,
            if(
                figures.drawdown + ln(1 + firms.share_price_change) > 0,
                0,
                figures.drawdown + ln(1 + firms.share_price_change)
            ) as drawdown,
            figures.equity_vol * (1 + firms.volatility_change) as equity_vol,
            figures.recent_vol * (1 + firms.volatility_change) as recent_vol,
            figures.total_liabilities * (1 + firms.liabilities_change) as total_liabilities,
            figures.one_year_rate + firms.rate_change as one_year_rate
        )
    from firms
    inner join {{ ref('int_latest_days') }} as figures on firms.firm_id = figures.firm_id
    where firms.base_pd_1y is not null and not firms.is_in_default
),

results as (
    {{ scored('shocked') }}
)

select
    firms.scenario,
    firms.firm_id,
    if(firms.is_in_default, 1, results.pd_1y) as pd_1y,
    firms.base_pd_1y,
    coalesce(results.status, firms.base_status) as status,
    firms.share_price_change,
    firms.volatility_change,
    firms.liabilities_change,
    firms.rate_change
from firms
left join results on firms.scenario = results.scenario and firms.firm_id = results.firm_id
order by firms.scenario, firms.firm_id
