-- One row per loaded rating, with the scale of its agency and what it means there. A null action is not understood.
with ratings as (
    select
        ratings.*,
        symbols.notch,
        symbols.action,
        if(contains(ratings.stated_rating, symbols.mixed_case_rating), symbols.mixed_case_rating, symbols.rating)
            as rating
    from {{ ref('stg_ratings') }} as ratings
    left join {{ ref('int_rating_symbols') }} as symbols on ratings.symbol = symbols.symbol
),

own_grades as (
    select * from {{ ref('int_own_grades') }}
),

labels as (
    select
        agency_key,
        bool_or(action is null) as has_foreign_label,
        list_distinct(list(symbol)) as symbols
    from ratings
    where trim(stated_rating) <> '' and action is distinct from 'withdrawn'
    group by agency_key
),

-- A stray label is a slip in a rating agency's file. In any other it shows another scale, on which D may be sound. So
-- do bare letters as no agency would give them: from A to B without BBB, or C without CCC.
unknown_scales as (
    select agency_key
    from labels
    where
        not {{ is_rating_agency('agency_key') }}
        and (
            has_foreign_label
            or list_has_all(['A', 'B', 'C', 'D'], symbols) and (
                len(symbols) > 2 or list_contains(symbols, 'C')
                or regexp_matches(agency_key, 'internal|inhouse|^own|bank|社内|行内|内部|自己査定')
            )
        )
),

scaled as (
    select
        *,
        case
            when agency_key in (select own_grades.agency_key from own_grades) then 'declared'
            when agency_key in (select unknown_scales.agency_key from unknown_scales) then 'unknown'
            else 'long_term'
        end as scale
    from ratings
)

select
    scaled.* exclude (notch, action, rating, symbol),
    coalesce(own_grades.rating, scaled.rating) as rating,
    if(scaled.scale = 'long_term', scaled.notch, null) as notch,
    case
        when scaled.scale = 'long_term' then scaled.notch
        when not own_grades.is_default then own_grades.place
    end as rank,
    case
        when own_grades.is_default then 'default'
        when not own_grades.is_default then 'rated'
        when scaled.scale = 'long_term' or (scaled.scale = 'declared' and scaled.action = 'withdrawn')
            then scaled.action
    end as action
from scaled
left join own_grades
    on scaled.agency_key = own_grades.agency_key and {{ grade_key('scaled.stated_rating') }} = own_grades.grade_key
