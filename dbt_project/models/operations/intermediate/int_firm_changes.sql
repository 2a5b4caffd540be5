{{ config(materialized='table') }}

-- One row per firm whose standing differs from that in the last published build, with both standings and the cause.
with last_build as (
    select
        *,
        product_version <> {{ setting('build.product_version') }} or list_bool_or([
            json_extract(settings, key) <> json_extract({{ setting('build.panel_settings') }}, key)
            for key in json_keys({{ setting('build.panel_settings') }})
        ]) as is_panel_method_new,
        is_panel_method_new
        or reference_model <> {{ setting('reference.name') }}
        or json_extract(settings, 'watchlist') <> json_extract({{ setting('build.all_settings') }}, 'watchlist')
            as is_method_new
    from {{ source('history', 'build_history') }}
    qualify build_id = max(build_id) over ()
),

{% for name, offset in (('was', 0), ('now', 1)) %}
    {{ name }} as (
        select
            -- Builds of earlier releases have no final figure of their own.
            * exclude (final_pd_1y, final_grade),
            {{ final_pd('is_in_default', 'override_pd_1y', 'pd_1y') }} as final_pd,
            {{ pd_grade('final_pd') }} as grade,
            is_in_default or override_pd_1y is not null
            or (pd_1y is not null and is_current and is_carried is not true) as has_result
        from {{ ref('pd_history') }}
        where build_id = (select last_build.build_id + {{ offset }} from last_build)
    ),
{% endfor %}

compared as (
    select
        firm_id,
        was,
        now,
        abs(now.final_pd - was.final_pd) >= if(
            abs(ln(now.final_pd / was.final_pd)) >= ln({{ setting('alerts.min_factor') }}),
            {{ setting('alerts.min_change') }},
            {{ setting('alerts.large_change') }}
        ) as is_large
    from was
    full join now using (firm_id)
),

changed as (
    select * from compared
    where
        is_large or (was.grade, was.has_result, was.watchlist_rank is null)
        is distinct from (now.grade, now.has_result, now.watchlist_rank is null)
),

{% set under_todays_fit = {'refit_date': 'latest.refit_date', 'close': 'null'} %}
-- The day that was published last, as it was known then, against that day as it is known now and against today.
published as (
    select
        changed.firm_id,
        changed.was.date,
        {{ driver_struct('changed.was', dict(under_todays_fit, by_accounts="changed.was.basis = 'accounts'")) }} as was,
        {{ driver_struct('latest', under_todays_fit) }} as now
    from changed
    inner join {{ ref('int_latest_days') }} as latest on changed.firm_id = latest.firm_id
),

restated as (
    select
        published.* replace (
            {{ driver_struct('days', dict(under_todays_fit, refit_date='published.now.refit_date')) }} as now
        )
    from published
    inner join {{ ref('int_pd_days') }} as days on published.firm_id = days.firm_id and published.date = days.date
    where days.problem is null
),

pairs as (
    select
        *,
        'today' as comparison
    from published
    union all
    select
        *,
        'restated' as comparison
    from restated
),

parts as (
    {{ split_by_driver('pairs') }}
),

rescored as (
    select
        firm_id,
        max(pd_was) as remodelled_pd,
        max(pd_now) filter (where comparison = 'restated') as corrected_pd,
        arg_max(driver, (log_factor, driver)) filter (where comparison = 'today' and log_factor > 0) as driver_up,
        arg_min(driver, (log_factor, driver)) filter (where comparison = 'today' and log_factor < 0) as driver_down
    from parts
    group by firm_id
),

-- The move in ln pd_1y is the sum of three steps. The longest in its direction is the cause.
steps as (
    select
        changed.*,
        firms.in_default_since,
        firms.cured_on,
        last_build.as_of_date as last_as_of_date,
        last_build.is_method_new,
        if(last_build.is_panel_method_new, 'model', 'corrected_input') as cause_of_restatement,
        (rescored.corrected_pd is null) <> (changed.was.pd_1y is null) as is_result_restated,
        sign(changed.now.pd_1y - changed.was.pd_1y) as direction,
        case direction when 1 then rescored.driver_up when -1 then rescored.driver_down end as figure_moved,
        direction * ln(rescored.remodelled_pd / changed.was.pd_1y) as by_model,
        direction * ln(rescored.corrected_pd / rescored.remodelled_pd) as by_restatement,
        direction * ln(changed.now.pd_1y / rescored.corrected_pd) as by_firm
    from changed
    cross join last_build
    left join rescored on changed.firm_id = rescored.firm_id
    left join {{ ref('firms') }} as firms on changed.firm_id = firms.firm_id
)

select
    firm_id,
    was,
    now,
    in_default_since,
    coalesce(is_large, false) as is_large,
    case
        when was.firm_id is null then 'firm'
        when now.firm_id is null then 'corrected_input'
        when now.is_in_default <> was.is_in_default
            then if(if(now.is_in_default, in_default_since, cured_on) > last_as_of_date, 'firm', 'corrected_input')
        when (now.override_pd_1y is distinct from was.override_pd_1y) then 'override'
        when is_result_restated then cause_of_restatement
        when not (was.has_result and now.has_result) then 'firm'
        when direction = 0 then if(is_method_new, 'model', 'firm')
        when by_firm >= greatest(by_model, by_restatement) then 'firm'
        when by_restatement >= by_model then cause_of_restatement
        else 'model'
    end as cause,
    case
        when was.is_in_default or now.is_in_default then null
        when cause in ('model', 'override') then cause
        when now.override_pd_1y is null then figure_moved
    end as driver
from steps
