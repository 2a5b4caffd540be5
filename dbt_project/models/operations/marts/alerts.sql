-- `was` and `now` are structs, which the linter takes for tables.
-- noqa: disable=RF01
with borrowers as (
    select
        firm_id,
        sum(amount) as exposure
    from {{ ref('expected_loss') }}
    where expected_loss_1y is not null
    group by firm_id
),

changes as (
    select
        changes.*,
        borrowers.exposure,
        coalesce(
            was.final_pd + now.final_pd is not null and not (was.is_in_default or now.is_in_default), false
        ) as is_comparable,
        was.has_result and now.has_result is not true as is_lost,
        was.watchlist_rank is not null and now.watchlist_rank is null as has_left,
        was.grade as grade_before,
        now.grade,
        100 * was.final_pd as before,
        100 * now.final_pd as pd,
        {{ as_sentences('latest.watchlist_reasons', 'latest.reason_codes') }} as reasons  -- noqa: PRS
    from {{ ref('int_firm_changes') }} as changes
    left join {{ ref('firm_latest') }} as latest on changes.firm_id = latest.firm_id
    left join borrowers on changes.firm_id = borrowers.firm_id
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
            ('is_comparable and is_large and grade = grade_before and pd > before', 'pd_rose', 'PD rose from {before:.2f}% to {pd:.2f}%, within grade {grade}'),
            ('is_comparable and is_large and grade = grade_before and pd < before', 'pd_fell', 'PD fell from {before:.2f}% to {pd:.2f}%, within grade {grade}'),
            ('was.is_in_default and not now.is_in_default', 'cured', 'No longer in default'),
            ('now.has_result and not was.has_result and not now.is_in_default', 'regained_result', 'Has a result again: PD {pd:.2f}%'),
            ('has_left and is_comparable', 'left_watchlist.move', 'Left the watchlist: PD {before:.2f}% to {pd:.2f}%'),
            ('has_left and now.is_in_default', 'left_watchlist.default', 'Left the watchlist: in default'),
            ('has_left and now.final_pd is null', 'left_watchlist.no_result', 'Left the watchlist: it has no PD'),
            ('is_comparable and grade < grade_before', 'upgraded', 'Grade {grade_before} to {grade}: PD {before:.2f}% to {pd:.2f}%'),
        ]) }}) as news
    from changes
),

{% set bad_news = ['defaulted', 'lost_result', 'downgraded', 'pd_rose', 'joined_watchlist'] %}
{% set kinds = bad_news + ['cured', 'regained_result', 'upgraded', 'pd_fell', 'left_watchlist'] %}
worded as (
    select
        *,
        split_part(news.code, '.', 1) as kind,
        list_contains({{ bad_news }}, kind) or coalesce(pd > before, pd is null) as is_worse,
        case kind
            when 'left_watchlist' then is_large and is_comparable
            when 'regained_result' then is_large
            else is_large or kind in ('defaulted', 'cured', 'lost_result', 'joined_watchlist')
        end as is_material,
        abs(now.final_pd - coalesce(was.final_pd, 0)) as move,
        {{ sentence('alert', '{news:sentences} (cause: {cause:words}).', {
            'news': '[news]',
            'cause': "coalesce(
                if(cause = 'firm' and driver <> 'other', 'its_' || driver, null),
                map { 'firm': 'the_firm', 'model': 'the_model', 'override': 'an_override', 'corrected_input': 'a_corrected_or_late_input' }[cause]
            )",
        }) }} as said
    from found
)

select * from {{ source('history', 'alerts') }}
union all by name
select
    {{ new_build_id() }} as build_id,
    firm_id,
    kind,
    cause,
    said.*,
    cast(row_number() over (
        order by
            is_worse desc, is_material desc, move * exposure desc nulls last, move desc nulls last, firm_id,
            list_position({{ kinds }}, kind)
    ) as integer) as priority,
    was.final_pd as previous_pd_1y,
    now.final_pd as pd_1y,
    grade_before as previous_grade,
    grade as pd_grade,
    now.pd_1y as model_pd_1y,
    is_worse,
    is_material,
    driver,
    exposure
from worded
order by build_id, priority
