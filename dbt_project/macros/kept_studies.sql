{#
    A run that leaves out every study keeps those of the last run that made them all, which `state.studies` names.
    No daily model reads a study, so the hooks here carry their findings and their date into the daily marts.
#}

{% macro study_ids() %}
    {% set ids = [] %}
    {% for node in graph.nodes.values() if node.resource_type == 'model' and node.fqn[1] == 'studies' %}
        {% do ids.append(node.unique_id) %}
    {% endfor %}
    {{ return(ids) }}
{% endmacro %}

{% macro runs_studies() %}
    {{ return(study_ids() | select('in', selected_resources) | list | length > 0) }}
{% endmacro %}

{# The studies that this run keeps, with the tests that dbt leaves out along with them. #}
{% macro kept_study_nodes() %}
    {% set is_made = "from duckdb_tables() where (database_name, schema_name, table_name) = ('store', 'state', 'studies')" %}
    {% set studies = [] if runs_studies() or not run_query(is_made).rows else study_ids() %}
    {% set tests = [] %}
    {% for node in graph.nodes.values() if studies and node.resource_type == 'test' %}
        {% if node.depends_on.nodes | select('in', studies) | list %}{% do tests.append(node.unique_id) %}{% endif %}
    {% endfor %}
    {{ return(studies + tests) }}
{% endmacro %}

{% macro forget_studies_being_rebuilt() %}
    {% if runs_studies() %}drop table if exists store.state.studies;{% endif %}
{% endmacro %}

{% macro add_studies() %}
    {% if runs_studies() %}
        create or replace table store.state.studies as
        select built_at, as_of_date, split_date from warehouse.marts.build_info;
    {% endif %}
    insert into warehouse.marts.data_issues by name from store.intermediate.int_study_issues order by all;
    update warehouse.marts.build_info set
        split_date = studies.split_date,
        studies_build_id = (
            select max(builds.build_id) from warehouse.marts.build_history as builds where builds.built_at = studies.built_at
        ),
        studies_built_at = studies.built_at,
        studies_as_of_date = studies.as_of_date
    from store.state.studies;
{% endmacro %}
