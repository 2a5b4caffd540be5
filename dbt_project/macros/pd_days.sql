{#
    The rows of int_pd_days: each panel row and each statement of an unlisted firm, with the figures that pd_1y rests on
    and the refit that scores it. A macro, so that a routine can read them from the published marts.
#}
{% macro pd_days() -%}
    with panel as (
        select
            *,
            {{ input_problems('year_vol') }}
        from {{ ref('firm_panel') }}
    ),

    days as (
        select
            firm_id,
            date,
            currency,
            is_in_default,
            false as by_accounts,
            coalesce(balance_problem, rate_problem, vol_problem) as problem,
            close,
            market_cap,
            year_vol as equity_vol,
            recent_vol,
            year_drift as equity_drift,
            drawdown,
            total_liabilities,
            total_assets,
            cash,
            net_income,
            one_year_rate,
            dividend_yield,
            dividends,
            bond_spread,
            statement_period_end
        from panel
        union all by name
        select * exclude (has_prices)
        from {{ ref('int_account_days') }}
        where not has_prices
    )

    {{ ready_to_score('days') }}
{%- endmacro %}

{% macro ready_to_score(days) -%}
    select
        days.*,
        -- A mistyped date may lie beyond the last refit.
        least(
            {{ refit_date_of('days.date') }},
            (select max(calendar.refit_date) from {{ ref('int_pd_calendar') }} as calendar)
        ) as refit_date,
        coalesce(supplied.per_usd, shipped.per_usd) as per_usd
    from {{ days }} as days
    left join {{ ref('int_dollar_rates') }} as supplied on days.currency = supplied.currency and days.date = supplied.date
    left join (
        select * from {{ ref('int_dollar_rates') }} where date is null
    ) as shipped on days.currency = shipped.currency
{%- endmacro %}
