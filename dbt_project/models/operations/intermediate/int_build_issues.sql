-- Findings about the build as a whole: why a table is empty, and what it does without.
with market as (
    select
        (select count(*) > 0 from {{ ref('int_agencies') }}) as has_ratings,
        (select count(*) > 0 from {{ ref('default_events') }}) as has_defaults,
        (select count(panel.bond_spread) > 0 from {{ ref('firm_panel') }} as panel) as has_spreads,
        (
            select max(panel.dividends) = 0 from {{ ref('firm_panel') }} as panel
            where panel.dividend_yield is null
        ) as shows_no_dividends,
        (select count(statements.current_liabilities) > 0 from {{ ref('stg_statements') }} as statements)
            as has_current_liabilities,
        (
            select count(*) > 0 from {{ ref('stg_yield_curve') }} as points
            where points.currency is null)
            as has_unnamed_curve,
        (select arg_max(refits.basis, refits.refit_date) from {{ ref('pd_refits') }} as refits) as pd_basis,
        list_sort(list_distinct(list(currency))) as currencies
    from {{ ref('int_firms') }}
    where first_date is not null
),

mixed_rates as (
    select agencies.agency
    from {{ ref('int_agencies') }} as agencies
    inner join {{ ref('agency_ratings') }} as ratings on agencies.agency = ratings.agency
    where agencies.agency_key in (select rates.agency_key from {{ ref('stg_default_rates') }} as rates)
    group by agencies.agency
    having bool_or(ratings.default_rate_source = 'built_in')
)

{% set no_date = 'cast(null as date) as date' %}
{{ findings('market', no_date, [
    ('not has_ratings', 'info', 'no_ratings',
        'No firm with prices has a rating on the long-term scale, so forbearance, firm_edp_adjusted and the fitted ratings are empty. Load `ratings` to fill them.'),
    ('not has_defaults', 'info', 'no_defaults',
        'No default is known, so type 1 rates and accuracy ratios are null. Load `defaults` to fill them.'),
    ("pd_basis <> 'hazard'", 'info', 'pd_not_fitted',
        'pd_1y comes from the reference model. Any `defaults` that you load update it for listed firms, from the next quarter on.'),
    ('not has_spreads', 'info', 'no_spreads',
        'No firm has a spread, so the models that need one have no rows. Load `bond_quotes` or `spreads` for them.'),
    ('shows_no_dividends', 'info', 'no_dividends',
        'No adj_close shows a dividend, so those firms count as paying none, which lowers implied_rating. If it is adjusted for splits alone, set prices.infer_dividends to false.'),
    ('not has_current_liabilities', 'info', 'no_current_liabilities',
        'No statement has current_liabilities, so kmv has no results.'),
    ('len(currencies) > 1 and has_unnamed_curve', 'warning', 'mixed_currencies.one_curve',
        'Firms are in {currencies}, and a yield curve without a currency serves them all.',
        {'currencies': "array_to_string(currencies, ', ')"}),
    ('len(currencies) > 1 and not has_unnamed_curve', 'info', 'mixed_currencies.firms',
        'Firms are in {currencies}. Nothing is converted: do not add up their money.',
        {'currencies': "array_to_string(currencies, ', ')"}),
]) }}
union all by name
{{ findings('mixed_rates', no_date, [
    ('true', 'warning', 'built_in_default_rates',
        'The default rates of {agency} do not cover every rating in use; the built-in table fills the gaps.'),
]) }}
