-- Curve points, bond quotes and spreads that cannot be used, and files whose rates look a hundred times off.
with quotes as (
    select * from {{ ref('int_bond_quotes') }}
),

unweighted_bonds as (
    select
        firm_id,
        count(distinct bond_id) as n_bonds,
        min(date) as date,
        min((file_id, line)) as place
    from quotes
    where is_usable and face_amount is null
    group by firm_id
),

unowned_quotes as (
    select
        file_id,
        min(line) as line,
        count(*) as n_quotes
    from quotes
    where firm_id is null
    group by file_id
),

-- Each with the range, as a fraction, within which the larger rates of a real file lie.
rates as (
    {% for what, model, rate, low, high in [
        ('government_yields', 'stg_yield_curve', 'yield', 0.002, 0.5),
        ('bond_yields', 'stg_bond_quotes', 'yield', 0.002, 1),
        ('spreads', 'stg_spreads', 'spread', 0.0008, 1),
        ('equity_volatilities', 'stg_prices', 'supplied_vol', 0.03, 8),
        ('default_rates', 'stg_default_rates', 'default_rate', 0.003, 1),
    ] %}
        select
            file_id,
            line,
            {{ rate }} as rate,
            '{{ what }}' as what,
            {{ low }} as low,
            {{ high }} as high
        from {{ ref(model) }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

levels as (
    select
        file_id,
        what,
        low,
        high,
        min(line) as line,
        quantile_disc(abs(rate), 0.9) as level
    from rates
    where rate is not null
    group by all
),

curve_moves as (
    select
        *,
        lag(yield) over (partition by currency, tenor_years order by date) as previous
    from {{ ref('stg_yield_curve') }}
)

{{ findings('curve_moves', 'date, file_id, line', [
    ('not is_usable', 'warning', 'unusable_curve_point', 'The yield is empty or the tenor negative; the point is left out.'),
    ('abs(yield - previous) > 0.01 and greatest(abs(yield), abs(previous)) > 50 * least(abs(yield), abs(previous))',
        'warning', 'rate_scale.step',
        'The {tenor_years}-year yield goes from {previous_pct:.4g}% to {yield_pct:.4g}%. Is one in another unit?',
        {'previous_pct': '100 * previous', 'yield_pct': '100 * yield'}),
]) }}
union all by name
{{ findings('levels', 'file_id, line', [
    ('level not between low and high', 'warning', 'rate_scale.file',
        'Nine in ten {what:words} in this file are within {level_pct:.4g}%, which looks a hundred times off. Check the unit.',
        {'level_pct': '100 * level'}),
]) }}
union all by name
{{ findings('quotes', 'firm_id, date, file_id, line', [
    ('firm_id is not null and not is_usable', 'warning', 'unusable_bond_quote',
        'Bond {bond_id} is left out: it needs a yield, a later maturity and, if any, a positive amount.'),
]) }}
union all by name
{{ findings('unowned_quotes', 'file_id, line', [
    ('true', 'info', 'no_issuer',
        '{n_quotes:,} quotes, such as those of government bonds, name no firm and are left out.'),
]) }}
union all by name
{{ findings('unweighted_bonds', 'firm_id, date, place[1] as file_id, place[2] as line', [
    ('true', 'warning', 'equal_bond_weights',
        '{n_bonds} of the bonds have no amount outstanding, so bonds are weighted equally. Load a bond list.'),
]) }}
union all by name
{{ findings(ref('stg_spreads'), 'firm_id, date, file_id, line', [
    ('spread is null', 'warning', 'missing_spread', 'The spread is empty; the row is left out.'),
    ('spread <= 0', 'warning', 'non_positive_spread', 'The spread is not positive, so riv and spread have no solution.'),
]) }}
