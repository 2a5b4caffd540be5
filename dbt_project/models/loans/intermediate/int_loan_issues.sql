{{ config(materialized='table') }}

-- Exposures that have no loss, and what is doubtful in the loan book, the overrides and the scenarios.
with loaded as not materialized (
    select * from {{ ref('stg_exposures') }}
),

files as (
    select
        file_id,
        max(lgd) as highest_lgd_in_file
    from loaded
    group by file_id
),

-- The loader has already told of a row without a key.
exposures as (
    select
        loans.*,
        files.highest_lgd_in_file
    from {{ ref('int_loans') }} as loans
    left join files on loans.file_id = files.file_id
    where loans.is_open and not loans.has_no_key
),

later_rows as (
    select loaded.*
    from loaded
    inner join {{ ref('int_book_dates') }} as dates on loaded.date > dates.last_usable_date
    inner join {{ ref('int_exposures') }} as used on loaded.exposure_id = used.exposure_id and loaded.date > used.date
),

industries as (
    select
        scenario,
        unnest(map_keys(industries)) as industry
    from {{ scenarios() }} as scenarios
),

unknown_industries as (
    select * from industries
    anti join {{ ref('int_firms') }} as firms on industries.industry = firms.industry
)

{% set keys = 'firm_id, date, file_id, line' %}
{{ findings('exposures', keys, [
    ("status = 'missing_input' and stated_amount is null", 'error', 'invalid_exposure.no_amount',
        'Exposure {exposure_id} has no amount, so it has no loss and is left out of the totals.'),
    ("invalid_value = 'negative'", 'error', 'invalid_exposure.negative',
        'Exposure {exposure_id} has a negative amount, so it has no loss and is left out of the totals.'),
    ("invalid_value = 'lgd'", 'error', 'invalid_exposure.lgd',
        'Exposure {exposure_id} has an LGD of {lgd_pct:g}%, so it has no loss and is left out of the totals.',
        {'lgd_pct': '100 * lgd'}),
    ("invalid_value = 'rate'", 'error', 'invalid_exposure.rate',
        'Exposure {exposure_id} has an interest rate of {rate_pct:g}%, so it has no loss and is left out of the totals.',
        {'rate_pct': '100 * interest_rate'}),
    ("invalid_value = 'too_large'", 'error', 'invalid_exposure.too_large',
        'Exposure {exposure_id} has an amount too large to be money, so it has no loss and is left out of the totals.'),
    ("invalid_value = 'negative_term'", 'error', 'invalid_exposure.negative_term',
        'Exposure {exposure_id} has a negative undrawn_amount or collateral_value, so it has no loss and is left out of the totals.'),
    ("invalid_value = 'ccf'", 'error', 'invalid_exposure.ccf',
        'Exposure {exposure_id} has a ccf_pct that is not from 0 to 100, so it has no loss and is left out of the totals.'),
    ("status = 'ok' and ignored_columns is not null", 'warning', 'ignored_loan_term',
        'Exposure {exposure_id} is valued without its {ignored_columns}, which is not a possible value.'),
    ("status = 'ok' and days_past_maturity > 0", 'warning', 'balance_after_maturity',
        'Exposure {exposure_id} has a balance {days_past_maturity} day(s) after its maturity, and counts as overdue since then. If it was rolled over, correct its maturity_date.'),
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
    ("status = 'ok' and is_carried and pd_source = 'model'", 'warning', 'carried_borrower',
        'Exposure {exposure_id} is to a firm whose inputs give no current result, so a PD of {pd:.2f}% from older figures stands in. See its cautions, or give it an override.',
        {'pd': '100 * base_pd_1y'}),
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
