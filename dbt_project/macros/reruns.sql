{#
    Some models once more, in order, as CTEs that bear their names and follow those of the caller. Each reads the earlier
    ones and the caller's `stand_ins` in the place of the stored relations. dbt cannot see what else they read, so the
    caller names that with `ref`.
#}
{% macro rerun(models, stand_ins) -%}
    {%- for name in models if execute %}
        {%- set model = namespace(sql=graph.nodes['model.edp_warehouse.' ~ name].raw_code) %}
        {%- for other in stand_ins + models %}
            {%- set model.sql = model.sql.replace("{{ ref('" ~ other ~ "') }}", other) %}
        {%- endfor %},
        {{ name }} as (
            {{ render(model.sql) }}
        )
    {%- endfor %}
{%- endmacro %}
