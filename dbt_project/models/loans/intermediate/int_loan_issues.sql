{{ config(materialized='table') }}

-- Exposures that have no loss, and what is doubtful in the loan book, the overrides and the scenarios.
with loaded as (
    select
        *,
        lead(date) over (partition by exposure_id order by date) as next_date
    from {{ ref('stg_exposures') }}
),

-- Rows that share a date are a tape. When the others have moved on, one that has not may have been repaid.
tapes as (
    select
        date,
        max(next_date) as next_date
    from loaded
    group by date
    having 2 * count(next_date) >= count(*)
),

exposures as (
    select
        exposures.*,
        losses.status,
        tapes.next_date as next_tape_date,
        max(loaded.lgd) over (partition by loaded.file_id) as highest_lgd_in_file
    from {{ ref('int_exposures') }} as exposures
    inner join {{ ref('expected_loss') }} as losses on exposures.exposure_id = losses.exposure_id
    inner join loaded on exposures.exposure_id = loaded.exposure_id and exposures.date = loaded.date
    left join tapes on exposures.date = tapes.date and exposures.book_date >= tapes.next_date
    where exposures.stated_amount is distinct from 0
),

later_rows as (
    select loaded.*
    from loaded
    inner join {{ ref('int_exposures') }} as used on loaded.exposure_id = used.exposure_id and loaded.date > used.date
),

industries as (
    select
        scenario.key as scenario,
        unnest(map_keys(scenario.value.industries)) as industry
    from unnest(map_entries({{ scenarios() }})) as scenarios (scenario)
),

unknown_industries as (
    select * from industries
    anti join {{ ref('int_firms') }} as firms on industries.industry = firms.industry
)

{% set keys = 'firm_id, date, file_id, line' %}
{{ findings('exposures', keys, [
    ("status = 'missing_input' and stated_amount is null", 'error', 'invalid_exposure.no_amount',
        'Exposure {exposure_id} has no amount, so it has no loss and is left out of the totals.'),
    ("problem = 'invalid_input' and stated_amount < 0", 'error', 'invalid_exposure.negative',
        'Exposure {exposure_id} has a negative amount, so it has no loss and is left out of the totals.'),
    ("problem = 'invalid_input' and lgd not between 0 and 1", 'error', 'invalid_exposure.lgd',
        'Exposure {exposure_id} has an LGD of {lgd_pct:g}%, so it has no loss and is left out of the totals.',
        {'lgd_pct': '100 * lgd'}),
    ("problem = 'invalid_input' and abs(interest_rate) >= 1", 'error', 'invalid_exposure.rate',
        'Exposure {exposure_id} has an interest rate of {rate_pct:g}%, so it has no loss and is left out of the totals.',
        {'rate_pct': '100 * interest_rate'}),
    ("status = 'missing_fx_rate'", 'error', 'missing_fx_rate',
        'Exposure {exposure_id} is in {stated_currency:words}, which cannot be converted to {currency}, so it is left out of the totals. Give its currency, and load `fx_rates` for both.',
        {'stated_currency': "coalesce(stated_currency, 'no_stated_currency')"}),
    ("status = 'unknown_firm'", 'error', 'unknown_borrower.exposure',
        'Exposure {exposure_id} is to a firm that is in no other input, so it is left out of the totals. Correct the firm_id, or give the firm an override.'),
    ("status = 'future_date'", 'error', 'future_exposure.only_row',
        'Exposure {exposure_id} is dated long after the last price, so it is left out of the totals. Load newer prices, or correct the date.'),
    ("status = 'matured'", 'warning', 'matured_exposure',
        'Exposure {exposure_id} has passed its maturity, so it is left out of the totals. Load a newer row, with an amount of 0 if it was repaid.'),
    ("problem is null and status not in ('ok', 'matured', 'unknown_firm')", 'error', 'unscored_borrower',
        'Exposure {exposure_id} is to a firm without a probability ({status}), so it is left out of the totals. See `edp explain`, or give the firm an override.'),
    ("status = 'ok' and next_tape_date is not null", 'warning', 'exposure_not_updated',
        'Exposure {exposure_id} has no row on {next_tape_date}, as others have, and still counts. If it was repaid, load it with an amount of 0.'),
    ("status = 'ok' and highest_lgd_in_file <= 0.01 and lgd between 1e-9 and 0.01", 'warning', 'lgd_scale',
        'Exposure {exposure_id} has an LGD of {lgd_pct:g}%, and none in its file is above 1%. lgd_pct is in percent: 45, not 0.45.',
        {'lgd_pct': '100 * lgd'}),
    ("status = 'ok' and book_date - fx_date > " ~ setting('checks.price_age_days'), 'warning', 'stale_fx_rate',
        'Exposure {exposure_id} is converted at a rate of {fx_date}.'),
]) }}
union all by name
{{ findings('later_rows', keys, [
    ('true', 'warning', 'future_exposure.later_row',
        'This row of exposure {exposure_id} is dated long after the last price, so an earlier one is used.'),
]) }}
union all by name
{{ findings(ref('stg_fx_rates'), 'date, file_id, line', [
    ('not is_usable', 'warning', 'invalid_fx_rate',
        'per_usd must be the units of {currency} that one US dollar buys; the row is left out.'),
]) }}
union all by name
{{ findings('unknown_industries', 'cast(null as date) as date', [
    ('true', 'error', 'unknown_industry',
        'No firm is in the industry "{industry}" of the scenario {scenario}, so that shock reaches none. See marts.firms for the industries.'),
]) }}
