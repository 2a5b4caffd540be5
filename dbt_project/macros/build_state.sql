{# The hooks that keep `state.build`, by which `edp publish` knows a whole, tested build. #}

{% macro is_edp_build() %}
    {{ return(env_var('_EDP_BUILD', '') != '') }}
{% endmacro %}

{# The models of the optional branches that `edp build` has left out, for want of their inputs. #}
{% macro idle_nodes() %}
    {% set idle = [] %}
    {% for branch in var('optional_branches') if is_edp_build() %}
        {% set members = [] %}
        {% for node in graph.nodes.values() if node.resource_type == 'model' and branch in node.config.tags %}
            {% do members.append(node) %}
        {% endfor %}
        {% if not members | selectattr('unique_id', 'in', selected_resources) | list %}
            {% do idle.extend(members) %}
        {% endif %}
    {% endfor %}
    {{ return(idle) }}
{% endmacro %}

{# The models and tests that a whole build must run. #}
{% macro required_nodes(has_views) %}
    {% set idle = idle_nodes() | map(attribute='unique_id') | list + kept_study_nodes() %}
    {% set ids = [] %}
    {% for node in graph.nodes.values() if node.resource_type in ('model', 'test') %}
        {% if not (
            node.config.materialized == 'ephemeral' or has_views and is_private_view(node)
            or node.unique_id in idle or node.get('attached_node') in idle
        ) %}
            {% do ids.append(node.unique_id) %}
        {% endif %}
    {% endfor %}
    {{ return(ids) }}
{% endmacro %}

{# It holds no rows, so once it exists it needs no statement until the code changes. #}
{% macro is_private_view(node) %}
    {{ return(node.database == 'store' and node.config.materialized == 'view') }}
{% endmacro %}

{# Both files get one mark at each end of a run, by which a copy of either from another time is told apart. #}
{% macro seal_files(moment) %}
    update store.state.build set seal = '{{ invocation_id }} {{ moment }}';
    create or replace macro warehouse.main._edp_seal() as '{{ invocation_id }} {{ moment }}';
{% endmacro %}

{% macro open_run() %}
    {% if execute and flags.WHICH in ('build', 'run', 'retry') %}
        {% set writes = graph.nodes.values() | selectattr('resource_type', 'eq', 'model')
            | selectattr('unique_id', 'in', selected_resources) | list %}
        {% if writes %}
            update store.state.build set
                run_number = run_number + 1,
                fingerprint = (select fingerprint from memory.main.bound_settings),
                status = 'incomplete'
                {#- A table built afresh, or built empty, needs every row and not just the changed ones. #}
                {% if flags.FULL_REFRESH or flags.EMPTY %}, settled_run_number = -1{% endif %};
            {{ seal_files('opened') }}
            {{ forget_studies_being_rebuilt() }}
            {% set kept = kept_study_nodes() %}
            {% for node in idle_nodes() if node.columns and node.unique_id not in kept %}
                begin;
                create schema if not exists "{{ node.database }}"."{{ node.schema }}";
                {{ create_mart(node) }}
                commit;
            {% endfor %}
        {% endif %}
    {% endif %}
{% endmacro %}

{# Stale sources say nothing against the marts. #}
{% macro close_run(results) %}
    {% if execute and flags.WHICH != 'freshness' %}
        {% set passed = [] %}
        {% for result in results if result.status in ('success', 'pass', 'warn', 'no-op') %}
            {% do passed.append(result.node.unique_id) %}
        {% endfor %}
        {% set has_views = run_query('select settled_run_number >= 0 from store.state.build').rows[0][0] %}
        {% set not_run = required_nodes(has_views) | reject('in', passed) | list %}
        {% if passed | length < results | length %}
            update store.state.build set status = 'failed'
        {% elif not not_run and not flags.EMPTY %}
            {% do drop_retired_relations() %}
            {{ add_studies() }}
            {{ seal_files('closed') }}
            update store.state.build set status = 'complete', settled_run_number = run_number
        {% endif %}
    {% endif %}
{% endmacro %}

{# The table of a model that a team has deleted would otherwise be published for ever, out of date. A snapshot stays. #}
{% macro drop_retired_relations() %}
    {% set current = [] %}
    {% for node in graph.nodes.values() if node.database == 'warehouse' %}
        {% do current.append((node.schema | lower, node.alias | lower)) %}
    {% endfor %}
    {% set relations = run_query(
        "select table_schema, table_name, if(table_type = 'VIEW', 'view', 'table')
        from information_schema.tables
        anti join (from information_schema.columns where column_name = 'dbt_scd_id')
            using (table_catalog, table_schema, table_name)
        where table_catalog = 'warehouse' and table_schema <> 'edp_private'"
    ) %}
    {% for schema, name, type in relations.rows if (schema | lower, name | lower) not in current %}
        {% do adapter.drop_relation(api.Relation.create('warehouse', schema, name, type=type)) %}
    {% endfor %}
    {% do adapter.commit() %}
{% endmacro %}
