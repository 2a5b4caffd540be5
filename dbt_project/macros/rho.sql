{# The first arguments of the functions that fit rho: a group of int_rho_observations, and its model. #}

{% macro rho_sample() -%}
    list({ 'distance': distance_to_default, 'asset_vol': asset_vol, 'asset_drift': asset_drift, 'log_rate': log_rate })
{%- endmacro %}

{% macro rho_model() -%}
    {{ setting('horizon_years') }}, {{ model_has('first_passage') }}, {{ t_degrees_of_freedom() }}
{%- endmacro %}
