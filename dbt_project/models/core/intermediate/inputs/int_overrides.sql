-- One row per override, with the first day on which it no longer holds: its expiry, or the firm's next override.
with overrides as (
    select
        overrides.*,
        dates.book_date,
        overrides.is_usable
        and overrides.date <= dates.book_date + {{ setting('checks.override_lead_days') }} as counts,
        min(overrides.date) filter (where counts) over later as next_date
    from {{ ref('stg_overrides') }} as overrides
    cross join {{ ref('int_book_dates') }} as dates
    window
        later as (
            partition by overrides.firm_id order by overrides.date rows between 1 following and unbounded following
        )
)

select
    *,
    least(expires_on, next_date, date 'infinity') as ends_on,
    case
        when not is_usable then 'invalid_input'
        when not counts then 'future_date'
        when next_date is not null then 'replaced'
        when expires_on <= book_date then 'expired'
        else 'in_force'
    end as status
from overrides
