{{ config(materialized='table') }}

-- Why a study is empty, and where a setting could not be followed. The hook add_studies copies these to data_issues.
with market as (
    select
        (select count(*) > 0 from {{ ref('int_agencies') }}) as has_ratings,
        (select count(*) > 0 from {{ ref('int_outcomes') }}) as has_outcomes,
        (
            select count(*) > 0 from {{ ref('forbearance') }} as fits
            where fits.period = {{ setting('calibration.apply_period') }}
        ) as has_rho
),

failed_logits as (
    select
        agency,
        fit.status,
        string_agg(model, ', ' order by model) as models
    from {{ ref('int_ordered_logit_fits') }}
    where fit.status <> 'ok'
    group by all
)

{% set no_date = 'cast(null as date) as date' %}
{{ findings('market', no_date, [
    ('has_ratings and not has_rho', 'warning', 'no_rho',
        'No rated row has a result in calibration.apply_period, so rho and the adjusted EDP are null.'),
    ('not has_outcomes', 'info', 'no_outcomes',
        'No horizon ends by evaluation.outcomes_known_through, so error_rates and discrimination are empty.'),
]) }}
union all by name
{{ findings(ref('int_size_cuts'), no_date, [
    ("basis = 'quartiles' and len(" ~ setting('calibration.size_cuts') ~ ') > 0', 'info', 'size_quartiles',
        'The size cuts are in {cuts_currency}, so firms in {currency:words} are classed by quartiles instead.',
        {'cuts_currency': setting('calibration.size_cuts_currency'), 'currency': "coalesce(nullif(currency, ''), 'no_stated_currency')"}),
]) }}
union all by name
{{ findings('failed_logits', no_date, [
    ('true', 'warning', 'no_ordered_logit',
        'The ordered logit of {agency} on {models} ends in {status}: it needs two grades or more in the first half.'),
]) }}
