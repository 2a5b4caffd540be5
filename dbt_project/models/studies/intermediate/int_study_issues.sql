{{ config(materialized='table') }}

-- What the studies found, why one is empty, and where a setting could not be followed. The hook add_studies copies
-- these to data_issues.
{% set studies_by_need = {
    'results': [
        'edp_distribution', 'edp_peaks', 'trading_activity', 'size_classes', 'implied_ratings', 'rating_thresholds',
    ],
    'dates': ['edp_changes'],
    'history': ['model_stability', 'rating_transitions', 'grade_cohorts'],
    'ratings': ['forbearance', 'forbearance_grid', 'firm_edp_adjusted', 'rating_accuracy'],
    'downgrades': ['downgrade_leads'],
    'outcomes': ['error_rates', 'discrimination', 'brier_scores', 'calibration_by_bucket', 'calibration_by_year'],
    'defaults': ['error_rates_at_type1', 'power_curves', 'accuracy_intervals'],
    'pairs': ['paired_error_rates', 'model_comparisons'],
    'cohorts': ['grade_backtest'],
    'overrides': ['override_outcomes'],
    'volatility': ['volatility_fits'],
} %}
with empty_studies as (
    select
        need,
        string_agg(study, ', ' order by study) as studies
    from (
        values
        {% for need, studies in studies_by_need.items() %}{% for study in studies %}
            ('{{ need }}', '{{ study }}', exists (select 1 from {{ ref(study) }})),
        {% endfor %}{% endfor %}
    ) as marts (need, study, has_rows)
    where not marts.has_rows
    group by need
),

market as (
    select
        (select count(*) > 0 from {{ ref('int_outcomes') }}) as has_outcomes,
        (
            select count(*) > 0 from {{ ref('grade_cohorts') }} as cohorts
            where cohorts.verdict = 'no_defaults_known'
        ) as is_untested,
        (
            select string_agg(flagged.model, ', ' order by flagged.model)
            from (
                select distinct edp.model from {{ ref('int_sampled_edp') }} as edp
                where edp.is_latest and edp.caution is not null
            ) as flagged
        ) as flagged_models
),

rhos as (
    select
        agencies.agency,
        case
            when fits.n_obs is null and {{ setting('calibration.split_date') }} is not null then 'split'
            when fits.n_obs is null then 'unrated'
            else 'thin'
        end as fault,
        string_agg(samples.model, ', ' order by samples.model) as models,
        min(samples.first_date) as first_date,
        max(samples.last_date) as last_date
    from {{ ref('int_model_samples') }} as samples
    cross join {{ ref('int_agencies') }} as agencies
    left join {{ ref('forbearance') }} as fits
        on
            samples.model = fits.model and agencies.agency = fits.agency
            and fits.grouping = 'all' and fits.period = {{ setting('calibration.apply_period') }}
    where samples.has_assets and coalesce(fits.n_obs, 0) < {{ setting('calibration.min_rows') }}
    group by all
),

unsolved as (
    select string_agg(model, ', ' order by model) as models
    from (
        select model from {{ ref('int_sampled_edp') }}
        except
        select model from {{ ref('int_model_samples') }}
    ) as models
    where exists (select 1 from {{ ref('int_agencies') }})
),

failed_logits as (
    select
        agency,
        fit.status,
        string_agg(model, ', ' order by model) as models
    from {{ ref('int_ordered_logit_fits') }}
    where fit.status <> 'ok'
    group by all
),

cohorts as (
    select * from ({{ yearly_cohorts() }}) as cohorts
    where outcome in ('defaulted', 'survived')
),

-- Each of the two models over all years and in the last, which many good years would otherwise hide.
spans as (
    select
        *,
        unnest(
            list_distinct([
                min(cohort_date) over (partition by by_accounts),
                if(cohort_date = max(cohort_date) over (partition by by_accounts), cohort_date, null)
            ])
        ) as since
    from cohorts
),

-- Defaults come in waves, which the test does not allow for, so a clear fault is also a factor of two.
levels as (
    select
        *,
        if(by_accounts, 'unlisted_firms', 'listed_firms') as firms,
        100 * mean_pd as predicted,
        100 * default_rate as observed,
        p_value < 0.01 and default_rate >= 2 * mean_pd and n_defaults >= 3 as is_low,
        p_value > 0.99 and default_rate <= mean_pd / 2 and verdict = 'too_high' as is_high
    from ({{ backtest('spans', 'by_accounts, since') }}) as tested
    where is_low or is_high
    qualify since = min(since) over (partition by by_accounts, is_low)
)

{% set no_date = 'cast(null as date) as date' %}
{{ findings('levels', no_date, [
    ('is_low', 'warning', 'pd_level.too_low',
        'pd_1y has been too low for {firms:words}: {predicted:.2f}% against {observed:.2f}% observed, with {n_defaults} defaults in {n_firms} firm-years from {since}. See grade_backtest; `edp calibrate` fits a model to your defaults.'),
    ('is_high', 'warning', 'pd_level.too_high',
        'pd_1y has been too high for {firms:words}, unless the list of defaults is incomplete: {predicted:.2f}% against {observed:.2f}% observed, with {n_defaults} defaults in {n_firms} firm-years from {since}. See grade_backtest.'),
]) }}
union all by name
{{ findings('empty_studies', no_date, [
    ("need = 'results'", 'info', 'empty_study.results',
        'Empty: {studies}. It takes listed firms whose prices, statements and rates give an EDP.'),
    ("need = 'dates'", 'info', 'empty_study.dates',
        'Empty: {studies}. It takes an EDP on evaluation.compare_from or evaluation.compare_to.'),
    ("need = 'history'", 'info', 'empty_study.history',
        'Empty: {studies}. It takes a longer history: results in successive months, and at a year end for a cohort.'),
    ("need = 'ratings'", 'info', 'empty_study.ratings',
        "Empty: {studies}. It takes an agency's `ratings` of listed firms, in force on days with an EDP."),
    ("need = 'downgrades'", 'info', 'empty_study.downgrades',
        "Empty: {studies}. It takes an agency's downgrade of a firm that had an EDP at the time."),
    ("need = 'outcomes'", 'info', 'empty_study.outcomes',
        'Empty: {studies}. It takes an EDP whose horizon ends by evaluation.outcomes_known_through.'),
    ("need = 'defaults'", 'info', 'empty_study.defaults',
        'Empty: {studies}. It takes `defaults` of listed firms within a horizon that has ended.'),
    ("need = 'pairs'", 'info', 'empty_study.pairs',
        'Empty: {studies}. It takes two models with results on the same days, and horizons that have ended.'),
    ("need = 'cohorts'", 'info', 'empty_study.cohorts',
        'Empty: {studies}. It takes a pd_1y at a month end that is a year before evaluation.outcomes_known_through.'),
    ("need = 'overrides'", 'info', 'empty_study.overrides', 'Empty: {studies}. It takes `overrides` that have come into force.'),
    ("need = 'volatility'", 'info', 'empty_study.volatility',
        'Empty: {studies}. It takes a volatility.method that is fitted, such as garch.'),
]) }}
union all by name
{{ findings('market', no_date, [
    ('not has_outcomes', 'info', 'no_outcomes',
        'No horizon ends by evaluation.outcomes_known_through, so error_rates and discrimination are empty.'),
    ('is_untested', 'info', 'grades_untested',
        'Without any default, grade_backtest tests nothing and no transition leads to default. Load `defaults`, or if there were none, set evaluation.outcomes_known_through.'),
    ('flagged_models is not null', 'info', 'edp_caution',
        'Some latest EDPs of {flagged_models} may mislead: see firm_edp.caution. pd_1y does not read them.'),
]) }}
union all by name
{{ findings('rhos', no_date, [
    ("fault = 'unrated'", 'warning', 'no_rho.unrated',
        'No rho or adjusted EDP for {models}: no result in calibration.apply_period has a rating of {agency}. The results run from {first_date} to {last_date}; load ratings for those days.'),
    ("fault = 'split'", 'warning', 'no_rho.split',
        'No rho or adjusted EDP for {models}: no result in calibration.apply_period has a rating of {agency}. The results run from {first_date} to {last_date}; unset calibration.split_date, or load ratings for those days.'),
    ("fault = 'thin'", 'info', 'thin_rho',
        'The rho of {models} rests on under calibration.min_rows results rated by {agency}, so the adjusted EDP is rough.'),
]) }}
union all by name
{{ findings('unsolved', no_date, [
    ('models is not null', 'info', 'no_rho.unsolved',
        'No rho or adjusted EDP for {models}: no sampled day out of default has a result. firm_edp.status says why; evaluation.frequency = daily samples every day.'),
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
