-- Ratings, default rates and defaults that are left out or cut short.
with symbols as (
    select * from {{ ref('int_rating_symbols') }}
),

actions as (
    select * from {{ ref('int_rating_actions') }}
),

own_grades as (
    select * from {{ ref('int_own_grades') }}
),

ratings as (
    select
        ratings.*,
        actions.line is not null as is_kept
    from {{ ref('int_rating_readings') }} as ratings
    left join actions
        on
            ratings.firm_id = actions.firm_id
            and ratings.agency_key = actions.agency_key
            and ratings.date = actions.date
            and ratings.file_id = actions.file_id
            and ratings.line = actions.line
),

unknown_scales as (
    select
        min(agency) as agency,
        count(*) as n_rows,
        array_to_string(list_sort(list_distinct(list(trim(stated_rating))))[:25], ', ') as labels
    from ratings
    where scale = 'unknown'
    group by agency_key
),

declared as (
    select
        grades.*,
        own_grades.line is not null as is_kept,
        {{ is_rating_agency('grades.agency_key') }} as is_rating_agency,
        grades.agency_key in (select ratings.agency_key from ratings) as has_ratings,
        row_number() over (partition by grades.agency_key order by grades.file_id, grades.line) = 1 as is_first
    from {{ ref('stg_rating_scales') }} as grades
    left join own_grades using (agency_key, rating, file_id, line)
),

rates as (
    select
        rates.*,
        rates.agency_key in (select grades.agency_key from own_grades as grades) as is_declared,
        symbols.notch,
        own_grades.rank,
        rates.agency_key in (select actions.agency_key from actions) as has_ratings
    from {{ ref('stg_default_rates') }} as rates
    left join symbols on rates.symbol = symbols.symbol
    left join own_grades
        on rates.agency_key = own_grades.agency_key and {{ grade_key('rates.stated_rating') }} = own_grades.grade_key
),

histories as (
    select
        actions.agency,
        min(actions.date) as first_date,
        {{ ratings_known_through('max(actions.date)') }} as date,
        least(
            (select max(firms.last_date) from {{ ref('int_firms') }} as firms),
            {{ setting('evaluation.outcomes_known_through') }}
        ) as study_end
    from actions
    group by actions.agency
),

expired as (
    select
        latest.firm_id,
        latest.agency,
        latest.rating,
        latest.date as rated_on,
        latest.expires_on as date
    from (
        select * from {{ ref('agency_ratings') }}
        qualify date = max(date) over (partition by firm_id, agency)
    ) as latest
    inner join {{ ref('int_firms') }} as firms on latest.firm_id = firms.firm_id
    where latest.expires_on <= firms.last_date
),

preference as (
    select
        agency,
        {{ setting('calibration.preferred_agency') }} as preferred
    from {{ ref('int_agencies') }}
    where is_substitute
)

{{ findings('ratings', 'firm_id, date, file_id, line', [
    ("action is null and scale = 'declared'", 'warning', 'unknown_rating.grade',
        '"{grade}" is not in the rating_scales of {agency}; the row is left out and the previous grade holds.',
        {'grade': "coalesce(stated_rating, '')"}),
    ("action is null and scale = 'long_term'", 'warning', 'unknown_rating.rating',
        '"{symbol}" is on no long-term scale; the row is left out and the previous rating holds.',
        {'symbol': "coalesce(stated_rating, '')"}),
    ('action is not null and not is_kept', 'warning', 'duplicate_rating',
        'Another row of that day spells the agency {agency} differently, and is used instead.'),
]) }}
union all by name
{{ findings('unknown_scales', 'cast(null as date) as date', [
    ('true', 'warning', 'unknown_scale',
        'The grades of {agency} ({labels}) are on no known scale, so none of its {n_rows} rows gives a rating or a default. Declare the scale in a file rating_scales.csv with the columns agency, rating, rank (1 is the best) and is_default.'),
]) }}
union all by name
{{ findings('declared', 'file_id, line', [
    ('is_first and is_rating_agency', 'warning', 'unused_scale.known',
        '{agency} is read on the long-term scale, so this declaration is not used. Give another scale another name.'),
    ('is_first and not (is_rating_agency or has_ratings)', 'warning', 'unused_scale.no_ratings',
        'No rating is by {agency}, so its scale is not used.'),
    ('not (is_kept or is_rating_agency)', 'warning', 'unused_scale.grade',
        'The grade {rating} has no rank, or is declared again in another spelling; this row is left out.'),
]) }}
union all by name
{{ findings('rates', 'file_id, line', [
    ('if(is_declared, rank, notch) is null', 'warning', 'unknown_rating.rate',
        '"{stated_rating}" is not on the scale of its agency; its default rate is left out.'),
    ('not is_usable', 'warning', 'unusable_default_rate',
        'The rate is not between 0 and 100% or the horizon not positive; the row is left out.'),
    ('default_rate = 0 and not is_declared', 'warning', 'zero_default_rate',
        'A rate of 0 has no logarithm, so firms rated {stated_rating} are left out of the fit of rho.'),
    ('not has_ratings', 'warning', 'unknown_agency', 'No rating is by this agency, so its default rate is not used.'),
]) }}
union all by name
{{ findings(ref('int_default_events'), 'firm_id, date, file_id, line', [
    ('is_ignored', 'info', 'default_before_first_price',
        'The default precedes the first price and nothing shows that it lasted until then, so it is ignored. A later cured_on or a standing rating of D would make it count.'),
]) }}
union all by name
{{ findings(ref('stg_defaults'), 'firm_id, date, file_id, line', [
    ('is_cured_before_default', 'warning', 'cure_before_default', 'cured_on precedes the default, and is ignored.'),
]) }}
union all by name
{{ findings('histories', 'date', [
    ('study_end - date > 91', 'info', 'ratings_end_early',
        'The ratings of {agency} stop before the prices do, so its transitions cover {first_date} to {date}. If the file is complete to a later day, set transitions.ratings_known_through.'),
]) }}
union all by name
{{ findings('expired', 'firm_id, date', [
    ('true', 'info', 'expired_rating',
        'The {rating} of {agency} dates from {rated_on} and is not used from this day on. See ratings.max_age_months.'),
]) }}
union all by name
{{ findings('preference', 'cast(null as date) as date', [
    ('true', 'info', 'preferred_agency_absent',
        '{preferred} rates no firm with prices, so the calibration uses {agency} instead.'),
]) }}
