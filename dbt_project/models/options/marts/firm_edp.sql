{{ config(materialized='daily_mart', pre_hook='{{ delete_changed_solutions() }}') }}

with solutions as (
    {% for name in var('edp_models') %}
        select
            '{{ name }}' as model,
            *
        from {{ ref('int_edp_' ~ name) }}
        where {{ model_is_on(name) }}
        {% if not loop.last %}union all by name{% endif %}
    {% endfor %}
),

paid_out as (
    select
        -- A distance can overflow on absurd inputs even though the solver converged.
        * replace (
            if(status = 'ok' and coalesce(distance_to_default, direct_edp) is null, 'no_solution', status) as status
        ),
        if({{ model_has('ex_dividend') }}, 0, {{ payout_rate('asset_value') }}) as payout_rate
    from solutions
),

results as (
    select
        firm_id,
        date,
        model,
        status in ('ok', 'no_debt') as has_result,
        if(has_result, asset_value, null) as asset_value,
        if(has_result, asset_vol, null) as asset_vol,
        if(has_result, asset_drift - payout_rate, null) as asset_drift,
        if(has_result, asset_value - market_cap, null) as debt_value,
        if(has_result, default_point, null) as default_point,
        {{ distance_after_payout(
            "if(status = 'ok', distance_to_default, null)", 'payout_rate', 'asset_vol', setting('horizon_years')
        ) }} as distance_to_default,
        if(has_result, direct_edp, null) as direct_edp,
        if(has_result, asset_vol_std_error, null) as asset_vol_std_error,
        if(has_result, asset_drift_std_error, null) as asset_drift_std_error,
        if(status = 'ok', caution, null) as caution,
        if(has_result, n_peers, null) as n_peers,
        if(has_result, peer_slope, null) as peer_slope,
        status
    from paid_out
),

logged as (
    select
        *,
        coalesce(
            -- The usual case needs one argument instead of seven, and passing them is most of the work.
            if(
                {{ model_has('first_passage') }} or {{ t_degrees_of_freedom() }} is not null,
                {{ log_edp_at(1) }},
                norm_logcdf(-distance_to_default)
            ),
            ln(direct_edp),
            if(status = 'no_debt', cast('-inf' as double), null)
        ) as log_edp
    from results
)

select
    firm_id,
    date,
    model,
    asset_value,
    asset_vol,
    asset_drift,
    debt_value,
    default_point,
    distance_to_default,
    coalesce(direct_edp, exp(log_edp)) as edp,
    log_edp,
    status,
    asset_vol_std_error,
    asset_drift_std_error,
    cast(if(log_edp < ln(1e-12), ln(1e-12), log_edp) as float) as log_edp_floored,
    caution,
    n_peers,
    peer_slope
from logged
