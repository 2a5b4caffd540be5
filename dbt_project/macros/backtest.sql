{# The test of pd_1y against the defaults that followed. docs/methods.md describes it. #}

{#
    What came of the year after a day. Without any default, nothing tells a clean record from a list that was never
    loaded, unless the user says how far the list is complete.
#}
{% macro outcome_of_year(day, next_default_date) -%}
    case
        when {{ add_months(day, 12) }} > (select study.outcomes_known_through from {{ ref('int_sample_dates') }} as study)
            then 'open'
        when {{ next_default_date }} <= {{ add_months(day, 12) }} then 'defaulted'
        when {{ setting('evaluation.outcomes_known_through') }} is not null then 'survived'
        when exists (select 1 from {{ ref('int_default_spells') }}) then 'survived'
        else 'no_defaults_known'
    end
{%- endmacro %}

{#
    Each firm once a year, with its outcome. Unless a month is set it is December, or where no December has a whole
    year behind it the last month that has.
#}
{% macro yearly_cohorts() -%}
    with months as (
        select
            *,
            {{ outcome_of_year('date', 'next_default_date') }} as outcome
        from {{ ref('int_graded_months') }}
    )

    select * rename (date as cohort_date)
    from months
    where month(date) = coalesce(
        {{ setting('evaluation.cohort_month') }},
        (select arg_max(month(date), (month(date) = 12, date)) from months where outcome <> 'open'),
        12
    )
{%- endmacro %}

{#
    Jeffreys' test of each group of cohort rows. Its p-value is small even for a safe grade without a default, so the
    verdict asks for more defaults than were expected too. With under three expected, it would often pass a third of
    the true probability.
#}
{% macro backtest(cohorts, keys) -%}
    select
        *,
        n_defaults / n_firms as default_rate,
        if(untested is null, _beta_cdf(mean_pd, n_defaults + 0.5, n_firms - n_defaults + 0.5), null) as p_value,
        case
            when untested is not null then untested
            when p_value < 0.05 and default_rate > mean_pd then 'too_low'
            when n_firms * mean_pd < 3 then 'too_few'
            when p_value > 0.95 then 'too_high'
            else 'consistent'
        end as verdict
    from (
        select
            {{ keys }},
            count(*) as n_firms,
            count(*) filter (where by_accounts) as n_by_accounts,
            max(outcome) filter (where outcome not in ('defaulted', 'survived')) as untested,
            if(untested is null, count(*) filter (where outcome = 'defaulted'), null) as n_defaults,
            favg(pd_1y) as mean_pd
        from {{ cohorts }}
        group by {{ keys }}
    ) as counted
{%- endmacro %}
