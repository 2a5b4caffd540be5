{# Schemas are public names, so they take no prefix from the target. #}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {{ custom_schema_name or ('team' if node.resource_type == 'snapshot' else target.schema) }}
{%- endmacro %}

{# The target's own database is in memory. Set in dbt_project.yml, this would draw a warning without a snapshot. #}
{% macro generate_database_name(custom_database_name, node) -%}
    {{ custom_database_name or ('warehouse' if node.resource_type == 'snapshot' else target.database) }}
{%- endmacro %}
