{# Each row counts in the full period and in its own half. Use in a select list: it doubles the rows. #}
{% macro each_period() -%}
    unnest(['full', half])
{%- endmacro %}

{#
    The CTE `expanded`: each row of `rows` once for each sample and period that it counts in. Every row is in
    the sample `all`, and in `common` if every model scored it. With `pairs`, a raw score is also in a sample named
    after each other model that scored it.
#}
{% macro by_sample_and_period(rows, pairs=false) -%}
    expanded as (
        select
            *,
            {{ each_period() }} as period
        from (
            select
                *,
                unnest(if(is_common, ['all', 'common'], ['all'])) as sample
            from {{ rows }}
            {% if pairs -%}
                union all
                select
                    own.*,
                    others.model as sample
                from {{ rows }} as own
                inner join (select distinct model, model_bit from {{ rows }}) as others
                    on own.model <> others.model and own.scored_by & others.model_bit <> 0
                where own.variant = 'raw'
            {%- endif %}
        ) as sampled
    )
{%- endmacro %}

{% macro is_pair(sample='sample') -%}
    ({{ sample }} not in ('all', 'common'))
{%- endmacro %}

{# The last day of the first half: the model's own for a fit, else the one on which all models are compared. #}
{% macro split_date(model=none) -%}
    coalesce(
        {% if model -%}
            (select own.split_date from {{ ref('int_model_samples') }} as own where own.model = {{ model }}),
        {%- endif %}
        (select study.split_date from {{ ref('int_sample_dates') }} as study)
    )
{%- endmacro %}

{% macro half_of(day, model=none) -%}
    if({{ day }} <= {{ split_date(model) }}, 'first_half', 'second_half')
{%- endmacro %}
