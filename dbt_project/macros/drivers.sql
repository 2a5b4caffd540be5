{#
    Each firm-day of `days`, paired with the firm's last result at least a month earlier, and the change in Merton's
    EDP between the two split by input.
#}
{% macro change_drivers(days) -%}
    {%- set firm_pd, firm_panel, horizon = ref('firm_pd'), ref('firm_panel'), setting('horizon_years') -%}
    {%- set before = 'earlier.market_cap, earlier.equity_vol, earlier.total_liabilities, earlier.risk_free_rate' -%}
    {%- set now = 'later.market_cap, later.equity_vol, later.total_liabilities, later.risk_free_rate' -%}
    with compared as (
        select
            days.firm_id,
            days.date,
            max(solved.date) filter (where solved.date <= {{ add_months('days.date', -1) }}) as date_before
        from {{ days }} as days
        inner join {{ firm_pd }} as solved on days.firm_id = solved.firm_id
        where solved.status in ('ok', 'no_debt') and solved.date <= days.date
        group by days.firm_id, days.date
    )

    select
        compared.*,
        later.is_in_default,
        merton_solve({{ before }}, {{ horizon }}) as solution_before,
        merton_solve({{ now }}, {{ horizon }}) as solution,
        merton_change_drivers({{ before }}, {{ now }}, {{ horizon }}) as parts
    from compared
    inner join {{ firm_panel }} as later on compared.firm_id = later.firm_id and compared.date = later.date
    left join {{ firm_panel }} as earlier on compared.firm_id = earlier.firm_id and compared.date_before = earlier.date
{%- endmacro %}
