-- Splits that the prices or the share counts contradict, and closes that cannot be put back as they were traded.
with prices as (
    select * from {{ ref('stg_prices') }}
),

splits as (
    select * from {{ ref('stg_splits') }}
),

-- Counts in original shares, so that a recorded split is no jump.
counts as (
    select
        'statements' as input,
        firm_id,
        shares_date as date,
        known_on,
        shares_outstanding / share_factor as shares,
        file_id,
        line
    from {{ ref('int_share_counts') }}
    union all
    select
        'prices' as input,
        traded.firm_id,
        traded.date,
        traded.date as known_on,
        traded.shares_outstanding / traded.share_factor as shares,
        prices.file_id,
        prices.line
    from {{ ref('int_prices') }} as traded
    inner join prices on traded.firm_id = prices.firm_id and traded.date = prices.date
    where prices.shares_outstanding > 0
),

share_jumps as (
    select
        *,
        shares / lag(shares) over (partition by input, firm_id order by date, line) as factor
    from counts
),

unexplained_jumps as (
    select share_jumps.*
    from share_jumps
    anti join {{ ref('firm_panel') }} as panel
        on
            share_jumps.firm_id = panel.firm_id
            and panel.price_event in ('inferred_split', 'history_restart')
            and share_jumps.known_on between panel.date - panel.days_since_previous_price and panel.date
    where share_jumps.factor not between 1 / 1.5 and 1.5
),

adjusted_files as (
    select
        firm_id,
        file_id,
        min(line) as line,
        max(split_adjusted_through) as date,
        bool_or(is_dividend_adjusted) as is_dividend_adjusted
    from prices
    where split_adjusted_through is not null
    group by all
),

adjusted_closes as (
    select
        adjusted_files.*,
        max(splits.date) as last_split_date,
        told.firm_id is not null as lists_no_splits
    from adjusted_files
    left join {{ ref('stg_findings') }} as told
        on adjusted_files.firm_id = told.firm_id and adjusted_files.file_id = told.file_id and told.kind = 'no_splits'
    left join splits on adjusted_files.firm_id = splits.firm_id and splits.is_usable
    group by all
)

{% set keys = 'firm_id, date, file_id, line' %}
{{ findings('splits', keys, [
    ('not is_usable', 'error', 'unusable_split', 'The ratio is not positive; the split is left out.'),
]) }}
union all by name
{{ findings(ref('int_split_readings'), 'firm_id, recorded_date as date, file_id, line', [
    ("reading = 'adjusted'", 'warning', 'closes_taken_as_adjusted',
        'The closes do not jump at this split, so they are taken as adjusted: earlier ones are multiplied by {ratio:.4g} (prices.check_splits).'),
    ("reading = 'misdated'", 'warning', 'misdated_split',
        'The closes jump on {jump_date}, so the split takes effect then (prices.check_splits).',
        {'jump_date': 'int_split_readings.date'}),
    ("reading = 'duplicate'", 'warning', 'duplicate_split',
        'The closes jump only at another split within days of this one, so this is left out (prices.check_splits).'),
]) }}
union all by name
{{ findings(ref('int_share_counts'), 'firm_id, shares_date as date, file_id, line', [
    ('share_factor <> plain_factor and share_factor = filed_factor', 'info', 'restated_share_count.included',
        'Beside the count before, this one already includes a split near its date, and is taken so (prices.check_splits).'),
    ('share_factor <> plain_factor and share_factor is distinct from filed_factor', 'info', 'restated_share_count.not_yet',
        'Beside the count before, this one does not yet include a split near its date, and is taken so (prices.check_splits).'),
    ('is_restated', 'info', 'restated_share_count.by_vendor',
        'The vendor restates its counts, so this one is taken to include the splits up to the day that its file was saved.'),
    ('is_split_unclear', 'warning', 'unclear_share_count',
        'A split lies near this count and no earlier count tells whether it is included. The dates decide; check the market cap.'),
]) }}
union all by name
{{ findings('unexplained_jumps', keys, [
    (looks_like_split('factor'), 'warning', 'possible_split.count',
        'The share count moves by a factor of {factor:.3g}, as at a split that is unrecorded or misdated.'),
    ('factor not between 0.5 and 2 and not ' ~ looks_like_split('factor'), 'warning', 'share_count_jump',
        'The share count moves by a factor of {factor:.3g}, and market cap with it. Check both counts.'),
]) }}
union all by name
{{ findings('adjusted_closes', keys, [
    ('last_split_date is null and not lists_no_splits', 'warning', 'split_adjusted_close.none_loaded',
        'The closes are adjusted for splits and none is loaded. If there was one, earlier market caps are wrong.'),
    ('last_split_date > date', 'warning', 'split_adjusted_close.later',
        'The closes end before the split of {last_split_date}. If they were downloaded after it, market caps are wrong.'),
    ('is_dividend_adjusted', 'warning', 'dividend_adjusted_close',
        'The closes are adjusted for dividends, which cannot be undone: earlier market caps are too low.'),
]) }}
