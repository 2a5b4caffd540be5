-- Each model has one row for each panel row, or for each from the firm's first spread on, and none besides.
-- Comparing sums of hashed keys proves the grain too, without grouping millions of keys.
with solved as (
    select
        model,
        sum(hash(firm_id, date)) as keys
    from {{ ref('firm_edp') }}
    group by model
),

expected as (
    select
        coalesce(sum(hash(firm_id, date)), 0) as all_keys,
        coalesce(sum(hash(firm_id, date)) filter (where has_spread_history), 0) as spread_keys
    from {{ ref('int_model_inputs') }}
),

-- The build's own settings, which `dbt test` may be run without.
asked as (
    select cast(settings -> 'models' as varchar[]) as models from {{ ref('build_info') }}
),

registered as (
    select
        names.model,
        len(asked.models) = 0 or list_contains(asked.models, names.model) as is_on
    from asked
    cross join unnest({{ var('edp_models') | list }}) as names (model)
)

select model
from registered
full join solved using (model)
cross join expected
where coalesce(solved.keys, 0) is distinct from case
    when not registered.is_on then 0
    when {{ model_has('needs_spread') }} then expected.spread_keys
    else expected.all_keys
end
