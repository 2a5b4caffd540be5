{#
    Rows like those of int_pd_days, with Merton's model solved for one year and with each input that dbt_project.yml
    lists. Each is a figure that a lower price, more debt or less income can only worsen. So a loss is set against
    what cushions it and a profit against liabilities, where one divisor for both would make a fall in price look
    like a better profit. And size is never total assets, which borrowing adds to.
#}
{% macro with_pd_inputs(days) -%}
    with solutions as (
        select
            *,
            merton_solve(market_cap, equity_vol, total_liabilities, one_year_rate, 1) as solution
        from {{ days }}
    ),

    figures as (
        select
            *,
            coalesce(problem, if(by_accounts, 'ok', solution.status)) as status,
            status in ('ok', 'no_debt') as has_result,
            if(has_result, market_cap, null) as equity,
            if(has_result, greatest(total_liabilities, 1e-9 * coalesce(equity, total_assets)), null) as debt,
            if(has_result, if(net_income > 0, 0, -net_income), null) as loss,
            if(cash < 0, 0, cash) as cash_held,
            if(total_assets < total_liabilities, 0, total_assets - total_liabilities) as book_equity,
            coalesce(equity, book_equity + coalesce(cash_held, 0)) as cushion,
            book_equity + coalesce(cash_held, 0) + 10 * greatest(net_income, 0) as book_value,
            {{ distance_after_payout(
                "if(status = 'ok', solution.distance_to_default, null)",
                payout_rate('solution.asset_value'), 'solution.asset_vol', 1
            ) }} as distance_to_default
        from solutions
    )

    select
        * exclude (solution, problem, debt, loss, cash_held, book_equity, cushion, book_value),
        case
            when status = 'no_debt' then 0
            when {{ t_degrees_of_freedom() }} is null then exp(norm_logcdf(-distance_to_default))
            else student_t_edp(distance_to_default, {{ t_degrees_of_freedom() }})
        end as edp_1y,
        ln(debt / equity) as log_debt_ratio,
        ln(if(equity is null, null, equity_vol)) as log_volatility,
        ln(if(equity is null, null, if(recent_vol > 0, recent_vol, equity_vol))) as log_recent_volatility,
        if(equity is null, null, equity_drift) as past_return,
        if(loss = 0, sqrt(net_income / debt), -sqrt(loss / (loss + cushion))) as earnings,
        cash_held / (cash_held + debt) as cash_cover,
        if(loss = 0, 0, loss / (loss + cash_held)) as cash_burn,
        if(loss = 0, 0, loss / (loss + book_equity)) as equity_burn,
        -- Whether a firm pays says more to an agency than how much, so this soon levels off.
        dividends / (dividends + 0.003 * debt) as dividend_cover,
        ln(equity) as log_market_cap,
        ln(if(has_result, greatest(coalesce(book_value, equity), coalesce(0.05 * equity, 1)), null)) as log_book_value,
        if(has_result, if(total_assets <= total_liabilities, 1, total_liabilities / total_assets), null) as book_leverage,
        cast(if(currency = 'JPY', 1, 0) as double) as is_in_yen
    from figures
{%- endmacro %}
