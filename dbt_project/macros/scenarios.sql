{% macro shock_names() %}
    {{ return(('share_price_change', 'volatility_change', 'liabilities_change', 'rate_change')) }}
{% endmacro %}

{# The setting `scenarios`, as rows. #}
{% macro scenarios() -%}
    {%- set shocks = shock_names() | join(' double, ') ~ ' double' -%}
    (
        select entry.key as scenario, unnest(entry.value)
        from unnest(map_entries(cast(
            cast({{ setting('scenarios') }} as json)
            as map(varchar, struct(weight double, {{ shocks }}, industries map(varchar, struct({{ shocks }}))))
        ))) as entries (entry)
    )
{%- endmacro %}

{# A probability whose odds have moved as those of another did, from `before` to `after`. #}
{% macro with_odds_moved(pd, before, after) -%}
    {%- set defaults = pd ~ ' * ' ~ after ~ ' * (1 - ' ~ before ~ ')' -%}
    if(
        {{ after }} <> {{ before }} and least({{ before }}, {{ after }}) > 0 and greatest({{ before }}, {{ after }}) < 1,
        {{ defaults }} / ({{ defaults }} + (1 - {{ pd }}) * (1 - {{ after }}) * {{ before }}),
        {{ pd }}
    )
{%- endmacro %}
