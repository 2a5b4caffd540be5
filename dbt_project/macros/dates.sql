{# Month end to month end: 30 September and two months is 30 November, 28 February and one is 31 March. #}
{% macro add_months(day, months) -%}
    if(
        {{ day }} = last_day({{ day }}),
        last_day({{ day }} + to_months({{ months }})),
        cast({{ day }} + to_months({{ months }}) as date)
    )
{%- endmacro %}

{# Each calendar day of a span, as rows. An equality join on these is far cheaper than a range join. #}
{% macro each_day(first_day, last_day) -%}
    {{ first_day }} + cast(unnest(range({{ last_day }} - {{ first_day }} + 1)) as integer)
{%- endmacro %}

{% macro month_number(day) -%}
    (12 * year({{ day }}) + month({{ day }}))
{%- endmacro %}

{# The day midway between the first and the last of a group. #}
{% macro middle_of(day) -%}
    min({{ day }}) + cast((max({{ day }}) - min({{ day }})) // 2 as integer)
{%- endmacro %}
