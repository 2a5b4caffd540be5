-- Ratings, default rates and defaults that are left out or cut short.
with symbols as (
    select * from {{ ref('int_rating_symbols') }}
),

actions as (
    select * from {{ ref('int_rating_actions') }}
),

ratings as (
    select
        ratings.*,
        symbols.symbol is not null as is_understood,
        actions.line is not null as is_kept
    from {{ ref('stg_ratings') }} as ratings
    left join symbols on ratings.symbol = symbols.symbol
    left join actions
        on
            ratings.firm_id = actions.firm_id
            and ratings.agency_key = actions.agency_key
            and ratings.date = actions.date
            and ratings.file_id = actions.file_id
            and ratings.line = actions.line
),

rates as (
    select
        rates.*,
        symbols.notch,
        rates.agency_key in (select actions.agency_key from actions) as has_ratings
    from {{ ref('stg_default_rates') }} as rates
    left join symbols on rates.symbol = symbols.symbol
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
    ('not is_understood', 'warning', 'unknown_rating.rating',
        '"{symbol}" is on no long-term scale; the row is left out and the previous rating holds.',
        {'symbol': "coalesce(stated_rating, '')"}),
    ('is_understood and not is_kept', 'warning', 'duplicate_rating',
        'Another row of that day spells the agency {agency} differently, and is used instead.'),
]) }}
union all by name
{{ findings('rates', 'file_id, line', [
    ('notch is null', 'warning', 'unknown_rating.rate',
        '"{stated_rating}" is on no long-term scale; its default rate is left out.'),
    ('not is_usable', 'warning', 'unusable_default_rate',
        'The rate is not between 0 and 100% or the horizon not positive; the row is left out.'),
    ('default_rate = 0', 'warning', 'zero_default_rate',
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
