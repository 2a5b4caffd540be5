-- `was` and `now` are structs, which the linter takes for tables.
-- noqa: disable=RF01
with changes as (
    select
        changes.*,
        coalesce(
            was.final_pd + now.final_pd is not null and not (was.is_in_default or now.is_in_default), false
        ) as is_comparable,
        was.has_result and now.has_result is not true as is_lost,
        was.watchlist_rank is not null and now.watchlist_rank is null as has_left,
        was.grade as grade_before,
        now.grade,
        100 * was.final_pd as before,
        100 * now.final_pd as pd,
        {{ as_sentences('latest.watchlist_reasons', 'latest.reason_codes') }} as reasons
    from {{ ref('int_firm_changes') }} as changes
    left join {{ ref('firm_latest') }} as latest on changes.firm_id = latest.firm_id
),

found as (
    select
        *,
        unnest({{ sentences([
            ('now.is_in_default and not was.is_in_default', 'defaulted', 'In default since {in_default_since}'),
            ('is_lost and now.firm_id is null', 'lost_result.unloaded', 'No current result: the firm is no longer loaded'),
            ('is_lost and now.firm_id is not null and now.pd_1y is null', 'lost_result.status',
                'No current result: {status}', {'status': 'now.status'}),
            ('is_lost and now.pd_1y is not null and not now.is_current', 'lost_result.old',
                'No current result: its last figures are of {date}, and a PD of {pd:.2f}% stands in', {'date': 'now.date'}),
            ('is_lost and now.pd_1y is not null and now.is_current', 'lost_result.carried',
                'No current result: its inputs give none, and a PD of {pd:.2f}% stands in'),
            ('now.watchlist_rank is not null and was.watchlist_rank is null', 'joined_watchlist',
                'Joined the watchlist: {reasons:sentences}'),
            ('is_comparable and grade > grade_before', 'downgraded', 'Grade {grade_before} to {grade}: PD {before:.2f}% to {pd:.2f}%'),
            ('was.is_in_default and not now.is_in_default', 'cured', 'No longer in default'),
            ('now.has_result and not was.has_result and not now.is_in_default', 'regained_result', 'Has a result again: PD {pd:.2f}%'),
            ('has_left and is_comparable', 'left_watchlist.move', 'Left the watchlist: PD {before:.2f}% to {pd:.2f}%'),
            ('has_left and now.is_in_default', 'left_watchlist.default', 'Left the watchlist: in default'),
            ('has_left and now.final_pd is null', 'left_watchlist.no_result', 'Left the watchlist: it has no PD'),
            ('is_comparable and grade < grade_before', 'upgraded', 'Grade {grade_before} to {grade}: PD {before:.2f}% to {pd:.2f}%'),
        ]) }}) as news
    from changes
),

worded as (
    select
        *,
        split_part(news.code, '.', 1) as kind,
        {{ sentence('alert', '{news:sentences} (cause: {cause:words}).', {
            'news': '[news]',
            'cause': "map { 'firm': 'the_firm', 'model': 'the_model', 'override': 'an_override', 'corrected_input': 'a_corrected_or_late_input' }[cause]",
        }) }} as said
    from found
)

-- The worst news comes first.
{% set kinds = [
    'defaulted', 'lost_result', 'joined_watchlist', 'downgraded', 'cured', 'regained_result', 'left_watchlist', 'upgraded',
] %}
select * from {{ source('history', 'alerts') }}
union all by name
select
    {{ new_build_id() }} as build_id,
    firm_id,
    kind,
    cause,
    said.*,
    cast(row_number() over (order by list_position({{ kinds }}, kind), greatest(pd, before) desc, firm_id) as integer)
        as priority,
    was.final_pd as previous_pd_1y,
    now.final_pd as pd_1y,
    grade_before as previous_grade,
    grade as pd_grade,
    now.pd_1y as model_pd_1y
from worded
order by build_id, priority
