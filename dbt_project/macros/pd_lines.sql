{#
    A score is a line: an intercept and a term for each input. The reference model has four of them, `hazard`, `rating`,
    `accounts_hazard` and `accounts_rating`. The refits update the first, and may replace the second.
#}

{% macro line_inputs(line) %}
    {% set inputs = var('accounts_inputs' if line.startswith('accounts') else 'pd_inputs') %}
    {{ return(dict(inputs.items() | selectattr('1.part_of', 'defined')) if line.endswith('hazard') else inputs) }}
{% endmacro %}

{# A list of terms as plain columns, such as `rating_centre_3`, which a join to many rows reads far faster. #}
{% macro term_columns(terms, prefix, inputs, fields=('coefficient', 'centre', 'lower_limit', 'upper_limit')) -%}
    {{ terms }}[1].coefficient as {{ prefix }}_intercept
    {%- for name in inputs %}
        {%- set number = loop.index -%}
        {%- for field in fields %},
            {{ terms }}[{{ number + 1 }}].{{ field }} as {{ prefix }}_{{ field }}_{{ number }}
        {%- endfor %}
    {%- endfor %}
{%- endmacro %}

{# One row with those columns for some lines of the reference, each under its own name. #}
{% macro reference_terms(lines) -%}
    select
        {%- for line in lines %}
            {{ term_columns(
                line, line, line_inputs(line), ('coefficient', 'centre', 'lower_limit', 'upper_limit', 'if_missing')
            ) }},
        {%- endfor %}
    from (select {% for line in lines %}{{ reference_line(line, ', if_missing double') }} as {{ line }}, {% endfor %}) as lines
{%- endmacro %}

{# What an input adds to a score, from the columns of its term. Null adds nothing. #}
{% macro term(input, prefix, number, coefficients=none) -%}
    {%- set column = (prefix ~ '_{}_' ~ number).format -%}
    coalesce({{ coefficients or prefix }}_coefficient_{{ number }} * (
        least(greatest(coalesce({{ input }}, {{ column('centre') }}), {{ column('lower_limit') }}), {{ column('upper_limit') }})
        - {{ column('centre') }}
    ), 0)
{%- endmacro %}

{# A firm without debt has no distance, and gets the safest that counts. #}
{% macro as_read(name) -%}
    {{ "if(status = 'no_debt', 1e3, distance_to_default)" if name == 'distance_to_default' else name }}
{%- endmacro %}

{# What the core inputs add to a line of the reference. The scorer keeps it as the column `<line>_core`. #}
{% macro core_score(line) -%}
    (0
    {%- for name, traits in line_inputs(line).items() %}
        {%- if traits.get('is_core') %} + {{ term(as_read(name), line, loop.index) }}{% endif %}
    {%- endfor %})
{%- endmacro %}

{#
    An input as a line of the reference reads it. A missing one is what is usual for a firm with such core inputs: the
    plain average would make a failing firm that reports little look several times safer than it is. A firm without a
    share price is far more often small than large, so there an unknown size counts as the least.
#}
{% macro reference_input(name, line) -%}
    {%- set traits, number = line_inputs(line)[name], (line_inputs(line) | list).index(name) + 1 -%}
    coalesce(
        {{ name }}{{ ' - ln(per_usd)' if traits.get('is_money') }},
        {{ line.startswith('accounts') and traits.get('floor') or '{0}_centre_{1} + {0}_if_missing_{1} * {0}_core'.format(line, number) }}
    )
{%- endmacro %}

{% macro reference_score(line) -%}
    ({{ line }}_intercept + {{ line }}_core
    {%- for name, traits in line_inputs(line).items() %}
        {%- if not traits.get('is_core') %} + {{ term(reference_input(name, line), line, loop.index) }}{% endif %}
    {%- endfor %})
{%- endmacro %}

{# The line fitted to the user's ratings. It has seen the gaps in the user's data, and reads size in the firms' own money. #}
{% macro own_rating_score() -%}
    (own_intercept {% for name in line_inputs('rating') %} + {{ term(as_read(name), 'own', loop.index) }}{% endfor %})
{%- endmacro %}

{% macro input_directions(inputs) -%}
    {{ inputs.values() | map(attribute='direction') | list }}
{%- endmacro %}

{% macro term_name(number) -%}
    list_extract({{ ['intercept'] + line_inputs('rating') | list }}, {{ number }} + 1)
{%- endmacro %}

{% macro term_type(more='') -%}
    struct(term integer, coefficient double, lower_limit double, upper_limit double, centre double, scale double{{ more }})
{%- endmacro %}

{# A line of the reference as a fit takes and gives it. #}
{% macro reference_line(line, more='') -%}
    from_json({{ setting('reference.' ~ line) }}, '["{{ term_type(more) }}"]')
{%- endmacro %}
