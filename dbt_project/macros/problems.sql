{# For each group of a panel row's inputs, the status that it forces. Null means that the group is sound. #}
{% macro input_problems(vol='equity_vol') -%}
    case
        when close <= 0 or market_cap <= 0 or total_liabilities < 0 then 'invalid_input'
        when statement_currency <> currency then 'invalid_input'
        when market_cap is null or total_liabilities is null then 'missing_input'
        when is_statement_stale or is_share_count_stale then 'stale_input'
    end as balance_problem,
    case
        when risk_free_rate is null then 'missing_input'
        when is_curve_stale then 'stale_input'
    end as rate_problem,
    case
        when {{ vol }} is null then if(coalesce(close, market_cap) is null, 'missing_input', 'short_history')
        -- A price that never moved is not a safe firm, even where a split leaves a rounding error.
        when {{ vol }} < 1e-10 then 'invalid_input'
    end as vol_problem
{%- endmacro %}
