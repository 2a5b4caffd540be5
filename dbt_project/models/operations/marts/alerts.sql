with compared as (
    select
        changes.*,
        latest.watchlist_reasons
    from {{ ref('int_firm_changes') }} as changes
    left join {{ ref('firm_latest') }} as latest on changes.firm_id = latest.firm_id
),

-- `was` and `now` are structs, which the linter takes for tables.
-- noqa: disable=RF01
changes as (
    select
        *,
        coalesce(was.has_result and now.has_result and not (was.is_in_default or now.is_in_default), false) as is_live,
        format('PD {:.2f}% to {:.2f}%', 100 * was.pd_1y, 100 * now.pd_1y) as move,
        format('Grade {} to {}: {}', was.pd_grade, now.pd_grade, move) as regrading,
        case
            when now.firm_id is null then 'the firm is no longer loaded'
            when now.pd_1y is null then now.status
            else format('its last price is of {}', now.date)
        end as lack
    from compared
),

-- The worst news comes first.
{% set kinds = [
    ('defaulted', 'now.is_in_default and not was.is_in_default', "'In default since ' || in_default_since"),
    ('lost_result', 'was.has_result and now.has_result is not true', "'No current result: ' || lack"),
    ('joined_watchlist', 'now.watchlist_rank is not null and was.watchlist_rank is null',
        "'Joined the watchlist: ' || watchlist_reasons"),
    ('downgraded', 'is_live and now.pd_grade > was.pd_grade', 'regrading'),
    ('cured', 'was.is_in_default and not now.is_in_default', "'No longer in default'"),
    ('regained_result', 'now.has_result and not was.has_result and not now.is_in_default',
        "format('Has a result again: PD {:.2f}%', 100 * now.pd_1y)"),
    ('left_watchlist', 'was.watchlist_rank is not null and now.watchlist_rank is null',
        "'Left the watchlist: ' || case when is_live then move when now.is_in_default then 'in default' else lack end"),
    ('upgraded', 'is_live and now.pd_grade < was.pd_grade', 'regrading'),
] %}
found as (
    select
        changes.*,
        kinds.position,
        list_extract({{ kinds | map('first') | list }}, kinds.position) as kind,
        case kinds.position
            {% for _, _, text in kinds %}
                when {{ loop.index }} then {{ text }}
            {% endfor %}
        end as text
    from changes
    cross join range(1, {{ kinds | length + 1 }}) as kinds (position)
    where
        case kinds.position
            {% for _, condition, _ in kinds %}
                when {{ loop.index }} then {{ condition }}
            {% endfor %}
        end
)

select * from {{ source('history', 'alerts') }}
union all by name
select
    {{ new_build_id() }} as build_id,
    firm_id,
    kind,
    cause,
    format(
        '{} (cause: {}).',
        text,
        case cause when 'firm' then 'the firm' when 'model' then 'the model' else 'a corrected or late input' end
    ) as message,
    cast(row_number() over (order by position, greatest(now.pd_1y, was.pd_1y) desc, firm_id) as integer) as priority,
    was.pd_1y as previous_pd_1y,
    now.pd_1y,
    was.pd_grade as previous_grade,
    now.pd_grade
from found
order by build_id, priority
