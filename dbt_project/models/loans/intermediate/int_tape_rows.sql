-- One row per exposure: the latest of its rows that is not too late to use. A row that came without an id or a date
-- stands here too, named by its line, until its tape gives way to the next.
with dates as (
    select * from {{ ref('int_book_dates') }}
),

loaded as materialized (
    select
        *,
        lead(date) over by_date as next_date,
        first_value(date) over by_date as first_date
    from {{ ref('stg_exposures') }}
    window by_date as (partition by exposure_id order by date)
),

-- Rows that share a date are a tape. When the others have moved on, one that has not may have been repaid.
tapes as (
    select
        loaded.date,
        max(loaded.next_date) filter (where loaded.next_date <= dates.last_usable_date) as next_tape_date
    from loaded
    cross join dates
    group by loaded.date
    having 2 * count(*) filter (where loaded.next_date <= dates.last_usable_date) >= count(*)
),

keyless as (
    select
        concat(
            '(', files.file, ' line ', found.line,
            ', ' || nullif(row_number() over (partition by files.file, found.line order by found.file_id), 1), ')'
        ) as exposure_id,
        found.firm_id,
        found.date,
        found.date as first_date,
        try_cast(found.message_values ->> 'amount' as double) as amount,
        nullif(upper(trim(found.message_values ->> 'currency')), '') as currency,
        nullif(trim(found.message_values ->> 'portfolio'), '') as portfolio,
        true as has_no_key,
        found.file_id,
        found.line
    from {{ ref('stg_findings') }} as found
    left join {{ ref('stg_files') }} as files on found.file_id = files.file_id
    anti join tapes on found.date = tapes.date
    where found.code = 'missing_key.exposure'
),

all_rows as (
    select * from loaded
    union all by name
    select * from keyless
)

select
    all_rows.*,
    dates.book_date,
    all_rows.date > dates.last_usable_date as is_too_late,
    tapes.next_tape_date
from all_rows
cross join dates
left join tapes on all_rows.date = tapes.date
where
    if(
        is_too_late,
        all_rows.next_date is null and all_rows.first_date > dates.last_usable_date,
        coalesce(all_rows.next_date > dates.last_usable_date, true)
    )
