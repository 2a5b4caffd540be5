{# A run adds a close to the kept marts only if `edp close` has given it a day. Its inputs then end on that day. #}

{% macro closing_date() -%}
    {{ setting('build.close_date') }}
{%- endmacro %}

{% macro closing_time() -%}
    timezone('UTC', cast('{{ run_started_at }}' as timestamptz))
{%- endmacro %}

{# The close that holds for each day, beside the one before it. #}
{% macro current_closes() -%}
    select
        close_date,
        max(versions.closed_at) as closed_at,
        lag(close_date) over (order by close_date) as previous_close_date,
        lag(max(versions.closed_at)) over (order by close_date) as previous_closed_at
    from {{ ref('close_versions') }} as versions
    group by close_date
{%- endmacro %}
