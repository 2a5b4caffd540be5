{# Change tracking for the incremental models. docs/architecture.md tells how the pieces fit. #}

{% macro current_run() -%}
    (select build.run_number from {{ source('state', 'build') }} as build)
{%- endmacro %}

{% macro is_pending() -%}
    changed_in_run > (select build.settled_run_number from {{ source('state', 'build') }} as build)
{%- endmacro %}

{# The rows of `current` whose digest is not the stored one, and with a null digest those that are gone. #}
{% macro changed_digests(current, keys) -%}
    select
        {% for key in keys %}{{ key }}, {% endfor %}
        now.digest,
        {{ current_run() }} as changed_in_run
    from {{ current }} as now
    {% if is_incremental() -%}
        full join {{ this }} as before using ({{ keys | join(', ') }})
        where now.digest is distinct from before.digest
    {%- endif %}
{%- endmacro %}

{# The whole history in `rows` of each firm whose inputs changed, with the first date to recompute as from_date. #}
{% macro of_changed_firms(rows, changed=none) -%}
    select history.*, changed.from_date
    from {{ rows }} as history
    inner join {{ changed or ref('int_changed_firms') }} as changed on history.firm_id = changed.firm_id
{%- endmacro %}

{# Only those of its rows that are out of date. In a full build that is all of them. #}
{% macro outdated(rows, changed=none) -%}
    (select * from ({{ of_changed_firms(rows, changed) }}) as history where date >= from_date)
{%- endmacro %}

{# The whole history again, for a model with a window, from the first day on which anything that the models read changed. #}
{% macro of_firms_to_solve(rows) -%}
    select history.*, changed.from_date
    from {{ rows }} as history
    inner join (
        select firm_id, min(date) as from_date from {{ ref('int_changed_days') }} group by firm_id
    ) as changed on history.firm_id = changed.firm_id
{%- endmacro %}

{#
    The pre-hooks of the daily marts. Each deletes just the rows that its model's SQL then gives. dbt learns from
    them that the model needs its batches.
#}

{% macro delete_tails(changed) -%}
    -- {{ ref('int_firm_batches') }}
    delete from {{ this }} as stored
    using {{ changed }} as changed
    where stored.firm_id = changed.firm_id and stored.date >= changed.from_date
{%- endmacro %}

{# Besides the changed days, those that a window or a peer group ties to them. #}
{% macro delete_changed_solutions() -%}
    {%- set changed_days = ref('int_changed_days') -%}
    -- {{ ref('int_firm_batches') }}
    delete from {{ this }} as stored
    using {{ changed_days }} as changed
    where stored.firm_id = changed.firm_id and stored.date = changed.date;

    delete from {{ this }} as stored
    using (select firm_id, min(date) as from_date from {{ changed_days }} group by firm_id) as changed
    where stored.firm_id = changed.firm_id and stored.date > changed.from_date and {{ model_has('windowed') }};

    delete from {{ this }} as stored
    using {{ ref('int_model_inputs') }} as inputs
    semi join {{ changed_days }} as changed on inputs.peers = changed.peers and inputs.date = changed.date
    where stored.firm_id = inputs.firm_id and stored.date = inputs.date and {{ model_has('cross_firm') }}
{%- endmacro %}

{# The rows of firm_pd that stay, in a month whose benchmarks have moved. #}
{% macro renew_benchmarked_columns() -%}
    update {{ this }} as stored
    set {% for name, value in against_benchmarks('stored.log_market_cap', 'panel.close').items() %}
        {{ name }} = {{ value }}{{ ',' if not loop.last }}
    {%- endfor %}
    from {{ ref('firm_panel') }} as panel
    inner join {{ ref('int_pd_benchmarks') }} as benchmarks
        on coalesce(panel.currency, '') = benchmarks.currency and cast(date_trunc('month', panel.date) as date) = benchmarks.month
    semi join {{ ref('int_month_digests') }} as months
        on benchmarks.month = months.month and months.part = 'benchmarks' and {{ is_pending() }}
    where stored.firm_id = panel.firm_id and stored.date = panel.date
{%- endmacro %}
