-- Overrides that are not used, or that want a second look.
with overrides as (
    select
        *,
        firm_id in (
            select firms.firm_id from {{ ref('int_firms') }} as firms
            union all
            select exposures.firm_id from {{ ref('stg_exposures') }} as exposures
        ) as is_known
    from {{ ref('int_overrides') }}
)

{{ findings('overrides', 'firm_id, date, file_id, line', [
    ("status = 'invalid_input'", 'error', 'invalid_override',
        'An override needs a pd_pct from 0 to 100 and an expiry after its date; this one is not used.'),
    ("status = 'future_date'", 'warning', 'future_override',
        "The override is dated more than checks.override_lead_days after the book's day, {book_date}, and waits."),
    ("status = 'expired'", 'info', 'expired_override', 'The override expired on {expires_on}, and is not used.'),
    ("status = 'in_force' and reason is null", 'warning', 'override_without_reason', 'The override is used, but gives no reason.'),
    ("status = 'in_force' and expires_on is null and book_date - date > 365", 'warning', 'old_override',
        'The override is over a year old and has no expiry, so it is still used.'),
    ("status = 'in_force' and not is_known", 'warning', 'unknown_borrower.override', 'The override is for a firm that is in no other input.'),
]) }}
