{# The registry of credit models in dbt_project.yml, as SQL reads it. #}

{# Whether this build solves the model. On the union of shards, the per-firm ones are already solved. #}
{% macro model_is_on(name) -%}
    (
        (len({{ setting('models') }}) = 0 or list_contains({{ setting('models') }}, '{{ name }}'))
        and (not {{ setting('build.is_union') }} or {{ model_has('cross_firm', "'" ~ name ~ "'") }})
    )
{%- endmacro %}

{# Whether the model named in a column is registered with a trait. #}
{% macro model_has(trait, column='model') -%}
    ({{ column }} in (''
    {%- for name, traits in var('edp_models').items() if traits.get(trait) %}, '{{ name }}'{% endfor -%}
    ))
{%- endmacro %}

{# ln EDP with the default point times rho, from the like-named columns of firm_edp. #}
{% macro log_edp_at(rho) -%}
    _log_pd(
        distance_to_default, asset_vol, asset_drift, {{ setting('horizon_years') }}, {{ rho }},
        {{ model_has('first_passage') }}, {{ t_degrees_of_freedom() }}
    )
{%- endmacro %}

{# The caution of a model whose drift is a past return, where that moves a distance that matters by more than 1. #}
{% macro drift_caution(solution) -%}
    {%- set shift = '({0}.asset_drift - risk_free_rate) * sqrt({1}) / {0}.asset_vol'.format(solution, setting('horizon_years')) -%}
    if(
        abs({{ shift }}) > 1 and {{ solution }}.distance_to_default - greatest({{ shift }}, 0) < 3,
        'set_by_drift',
        null
    )
{%- endmacro %}

{# The caution of a model that measures the assets' own returns, among which is any jump of the share count. #}
{% macro jump_caution(asset_vol) -%}
    if({{ asset_vol }} > 2 * equity_vol, 'asset_vol_above_equity', null)
{%- endmacro %}

{# A model that fits the assets' drift and volatility to a window of market caps, by the given method. #}
{% macro window_estimator(method) -%}
    with days as not materialized (
        select
            *,
            coalesce(balance_problem, rate_problem, nullif(vol_problem, 'short_history')) as problem
        from ({{ of_firms_to_solve(ref('int_model_inputs')) }}) as inputs
    ),

    fitted as (
        select
            firm_id,
            _asset_series(
                list({
                    {{ timing_fields() }},
                    'equity': if(problem is null, market_cap, null),
                    'debt': total_liabilities,
                    'rate': risk_free_rate
                }),
                from_date,
                '{{ method }}',
                {{ setting('volatility.window') }},
                {{ setting('volatility.min_returns') }},
                {{ setting('volatility.days_per_year') }},
                {{ setting('horizon_years') }}
            ) as solutions
        from days
        group by firm_id, from_date
    ),

    solutions as (
        select
            firm_id,
            unnest(solutions, recursive := true)
        from fitted
    )

    select
        days.firm_id,
        days.date,
        days.market_cap,
        solutions.asset_value,
        solutions.asset_vol,
        solutions.asset_drift,
        solutions.asset_vol_std_error,
        solutions.asset_drift_std_error,
        days.total_liabilities as default_point,
        solutions.distance_to_default,
        coalesce({{ jump_caution('solutions.asset_vol') }}, {{ drift_caution('solutions') }}) as caution,
        coalesce(days.problem, solutions.status) as status
    from days
    inner join solutions on days.firm_id = solutions.firm_id and days.date = solutions.date
{%- endmacro %}
