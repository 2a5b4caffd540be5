{{ config(materialized='table') }}

-- One row per agency to calibrate to. The primary one is the one that is evaluated.
with coverage as (
    select
        actions.agency_key,
        actions.agency,
        starts_with(actions.agency_key, {{ agency_key(setting('calibration.preferred_agency')) }}) as is_preferred,
        count(distinct actions.firm_id) as n_firms
    from {{ ref('int_rating_actions') }} as actions
    inner join {{ ref('int_firms') }} as firms on actions.firm_id = firms.firm_id
    where actions.notch is not null and firms.first_date is not null
    group by all
),

asked as (
    select
        unnest({{ setting('calibration.agency') }}) as name,
        generate_subscripts({{ setting('calibration.agency') }}, 1) as position
),

chosen as (
    select
        coverage.agency_key,
        coalesce(
            coverage.agency,
            error(
                'calibration.agency names ' || asked.name
                || ', which rates no firm with prices on the long-term scale. The agencies are: '
                || (
                    select coalesce(string_agg(known.agency, ', ' order by known.agency), 'none') from coverage as known
                )
            )
        ) as agency,
        asked.position,
        false as is_substitute
    from asked
    left join coverage on {{ agency_key('asked.name') }} = coverage.agency_key
    union all
    select
        agency_key,
        agency,
        1 as position,
        coalesce(not is_preferred, false) as is_substitute
    from coverage
    where len({{ setting('calibration.agency') }}) = 0
    qualify row_number() over (order by is_preferred desc, n_firms desc, agency_key) = 1
)

select
    agency_key,
    agency,
    min(position) = 1 as is_primary,
    bool_or(is_substitute) as is_substitute
from chosen
group by agency_key, agency
