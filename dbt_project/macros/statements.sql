{#
    The statements that take effect, each from its `known_on`: the latest period, in its latest revision.
    The restatement of an older period does not displace a newer period.
#}
{% macro latest_periods(statements, known_on) -%}
    select *
    from (
        select *
        from {{ statements }}
        qualify row_number() over (
            partition by firm_id, {{ known_on }}
            order by period_end desc, available_on desc, stated_available_on desc nulls last
        ) = 1
    ) as latest_of_day
    qualify period_end = max(period_end) over (partition by firm_id order by {{ known_on }})
{%- endmacro %}

{# A year's income on a day, from a row of int_balance_timeline: the statement's own, else the last while it is fresh. #}
{% macro income_in_force(balances, day) -%}
    coalesce({{ balances }}.net_income, if({{ day }} <= {{ balances }}.income_fresh_through, {{ balances }}.held_income, null))
{%- endmacro %}
