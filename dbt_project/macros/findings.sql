{#
    The findings that `checks` make on each row of a relation; `keys` are the columns that place a finding. A check is
    (condition, severity) and then the arguments of `sentence`. Its code is its kind, or `kind.variant` where a kind
    has several sentences.
#}
{% macro findings(relation, keys, checks) -%}
    select
        {{ keys }},
        unnest(
            list_filter(
                [
                    {%- for check in checks %}
                        if({{ check[0] }}, struct_insert(
                            {{ sentence(*check[2:]) }}, severity := '{{ check[1] }}', kind := '{{ check[2].split('.')[0] }}'
                        ), null),
                    {%- endfor %}
                ],
                lambda found: found is not null
            ),
            recursive := true
        )
    from {{ relation }}
    where {% for check in checks %}({{ check[0] }}){% if not loop.last %} or {% endif %}{% endfor %}
{%- endmacro %}

{# Whether a jump by this factor, up or down, is about a whole-number split. #}
{% macro looks_like_split(factor) -%}
    (
        greatest({{ factor }}, 1 / ({{ factor }})) > 1.5
        and abs(greatest({{ factor }}, 1 / ({{ factor }})) / round(greatest({{ factor }}, 1 / ({{ factor }}))) - 1) < 0.06
    )
{%- endmacro %}
