{#
    dbt's own materializations take ten to twenty statements a model, to swap a table in under its readers. Nobody
    reads ours until the whole build is published, so each takes one. A team's models keep dbt's.
#}

{% macro run_as_main(statements) %}
    {% call statement('main', auto_begin=false) %}
        {{ statements }}
    {% endcall %}
    {{ return({'relations': [this.incorporate(type='view' if model.config.materialized == 'view' else 'table')]}) }}
{% endmacro %}

{% materialization view, adapter='duckdb' %}
    {% if this.database != 'store' %}
        {{ return(dbt.materialization_view_duckdb()) }}
    {% endif %}
    {{ return(run_as_main('create or replace view ' ~ this ~ ' as (' ~ sql ~ '\n)')) }}
{% endmaterialization %}

{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if this.database != 'store' %}
        {{ return(dbt.materialization_table_duckdb()) }}
    {% endif %}
    {{ return(run_as_main('create or replace table ' ~ this ~ ' as (' ~ sql ~ '\n)')) }}
{% endmaterialization %}

{# A published table, with the types and descriptions of its YAML. #}
{% materialization mart, adapter='duckdb' %}
    {% do enforce_contract() %}
    {{ return(run_as_main('begin;' ~ create_mart(model) ~ insert_rows(sql) ~ 'commit')) }}
{% endmaterialization %}

{#
    A daily mart. Its pre-hooks delete the rows that are out of date, and its SQL gives their replacements, one
    range of firms at a time, because the lists that the rolling estimates take cannot spill to disk. DuckDB pushes
    the range down to every scan, so memory follows the batch and not the market.
#}
{% materialization daily_mart, adapter='duckdb' %}
    {% do enforce_contract() %}
    {% set batches = ref('int_firm_batches') %}
    {% set n_batches, is_union = run_query('select count(*), ' ~ setting('build.is_union') ~ ' from ' ~ batches).rows[0] %}
    {% set statements %}
        begin;
        {% if should_full_refresh() or load_relation(this) is none %}
            {{ create_mart(model) }}
        {% else %}
            {% for hook in pre_hooks %}{{ render(hook.sql) }};{% endfor %}
        {% endif %}
        {% for batch in range(1, n_batches | int + 1) %}
            {% for end in ('first_id', 'next_id') %}
                set variable {{ end }} = (select {{ end }} from {{ batches }} where batch = {{ batch }});
            {% endfor %}
            {{ insert_rows('from (' ~ sql ~ "
                ) where firm_id >= getvariable('first_id')
                    and (getvariable('next_id') is null or firm_id < getvariable('next_id'))
                " ~ ('order by firm_id, date' if model.config.meta.get('is_sorted') else '')) }}
        {% endfor %}
        {#- A cluster's workers have solved the per-firm rows, and the SQL above gave none of those. #}
        {% if is_union and model.config.meta.get('is_sharded') %}
            {{ insert_rows('from memory.shards.' ~ this.identifier) }}
        {% endif %}
        commit
    {% endset %}
    {{ return(run_as_main(statements)) }}
{% endmaterialization %}

{# Like a unit test, a contract checks our SQL and not the user's data, so `edp build` leaves it to plain dbt. #}
{% macro enforce_contract() %}
    {% if not is_edp_build() %}
        {% do get_assert_columns_equivalent(sql) %}
    {% endif %}
{% endmacro %}

{% macro create_mart(node) %}
    {% set table = node.relation_name %}
    create or replace table {{ table }} (
        {% for column in node.columns.values() %}"{{ column.name }}" {{ column.data_type }}, {% endfor %}
    );
    comment on table {{ table }} is '{{ node.description | trim | replace("'", "''") }}';
    {% for column in node.columns.values() %}
        comment on column {{ table }}."{{ column.name }}" is '{{ column.description | trim | replace("'", "''") }}';
    {% endfor %}
{% endmacro %}

{% macro insert_rows(query) %}
    insert into {{ this }} by name (
        {{ query }}
    );
{% endmacro %}

{#
    A query to be run outside a build, with that build's settings (edp_warehouse.database.routines). It is published as
    text, which any version of DuckDB can open, beside a copy of each private relation that it reads.
#}
{% materialization routine, adapter='duckdb' %}
    {% set text = namespace(sql=sql) %}
    {% set statements %}
        begin;
        {% for id in model.depends_on.nodes | unique if graph.nodes[id].database == 'store' %}
            {% set copy = this.incorporate(path={'identifier': this.identifier ~ '__' ~ graph.nodes[id].name}) %}
            {% set text.sql = text.sql.replace(graph.nodes[id].relation_name, copy | string) %}
            create or replace table {{ copy }} as from {{ graph.nodes[id].relation_name }};
            comment on table {{ copy }} is 'Private to EDP Warehouse.';
        {% endfor %}
        create or replace table {{ this }} as
        select $routine${{ text.sql }}$routine$ as query, getvariable('settings') as settings;
        comment on table {{ this }} is 'Private to EDP Warehouse.';
        commit
    {% endset %}
    {{ return(run_as_main(statements)) }}
{% endmaterialization %}
