{# From a firm's figures to pd_1y and its rating. docs/model-card.md describes the method. #}

{# The first day of the quarter: the fit in force on a day has seen nothing from then on. #}
{% macro refit_date_of(day) -%}
    cast(date_trunc('quarter', {{ day }}) as date)
{%- endmacro %}

{# The entries of a fit's list that were made with knowledge through the given day. #}
{% macro entries_of(entries, known_through) -%}
    list_filter({{ entries }}, lambda entry: entry.known_through = {{ known_through }})
{%- endmacro %}

{% macro contribution_parts() %}
    {{ return(line_inputs('hazard').values() | map(attribute='part_of') | unique | list) }}
{% endmacro %}

{# What the inputs that are part of one contribution add to the log hazard. A refit changes the coefficients alone. #}
{% macro contribution(part) -%}
    {#- Starting from 0 turns -0.0, which would be printed with its sign, into 0. -#}
    (cast(0 as double)
    {%- for name, traits in line_inputs('hazard').items() %}
        {%- if traits.part_of == part %} + {{ term(reference_input(name, 'hazard'), 'hazard', loop.index, 'refit') }}{% endif %}
    {%- endfor %})
{%- endmacro %}

{# The probability before its floor, which is what caps a rating. #}
{% macro unbounded_pd() -%}
    coalesce(1 - exp(-exp(log_hazard)), 0)
{%- endmacro %}

{% macro bounded_pd(pd) -%}
    least(greatest({{ pd }}, {{ setting('pd.floor') }}), 1 - {{ setting('pd.floor') }})
{%- endmacro %}

{% macro notch_label(notch) -%}
    (select list(notches.sp_rating order by notches.notch) from {{ ref('rating_notches') }} as notches)[{{ notch }}]
{%- endmacro %}

{# Whether a fit to ratings applies to a firm. It knows size, which is in the money of the firms that it saw. #}
{% macro shares_currency(currency, fit_currency) -%}
    coalesce({{ currency }} = {{ fit_currency }}, true)
{%- endmacro %}

{#
    The scorer. Rows like those of int_pd_days, with their other columns, each scored by the refit that it names. The
    routine `score` is this text, published for use outside a build.
#}
{% macro scored(days) -%}
    {%- set lines = ('hazard', 'rating', 'accounts_hazard', 'accounts_rating') -%}
    with days as (
        {{ with_pd_inputs(days) }}
    ),

    refits as materialized (
        select
            refit_date as fit_date,
            basis as fit_basis,
            trained_through as fit_trained_through,
            agency as fit_agency,
            rating_currency,
            rating_terms is not null as has_rating_fit,
            {{ term_columns('terms', 'refit', line_inputs('hazard'), ['coefficient']) }},
            {{ term_columns('rating_terms', 'own', line_inputs('rating')) }}
        from {{ ref('int_pd_refits') }}
    ),

    reference as materialized (
        {{ reference_terms(lines) }}
    ),

    contributions as (
        select
            days.*,
            case
                when not has_result then null
                when is_in_default then 'in_default'
                when by_accounts then 'accounts'
                when status = 'no_debt' then 'no_debt'
                else fit_basis
            end as basis,
            basis = fit_basis as is_modelled,
            if(is_modelled, fit_trained_through, null) as trained_through,
            {% for line in lines -%}
                if({{ 'not ' if line in lines[:2] }}by_accounts, {{ core_score(line) }}, null) as {{ line }}_core,
            {% endfor -%}
            if(is_modelled, refit_intercept, null) as contribution_intercept,
            {% for part in contribution_parts() -%}
                if(is_modelled, {{ contribution(part) }}, null) as contribution_{{ part }},
            {% endfor -%}
            if(basis = 'accounts', {{ reference_score('accounts_hazard') }}, null) as accounts_log_hazard,
            case
                when not has_result or is_in_default then null
                when by_accounts then 'reference'
                when has_rating_fit and {{ shares_currency('currency', 'rating_currency') }} then 'multivariate'
                else 'reference'
            end as rating_method,
            case rating_method when 'multivariate' then fit_agency when 'reference' then 'built_in' end as agency,
            case
                when by_accounts then {{ reference_score('accounts_rating') }}
                when rating_method = 'multivariate' then {{ own_rating_score() }}
                when rating_method = 'reference' then {{ reference_score('rating') }}
            end as rating_score
        from days
        left join refits on days.refit_date = refits.fit_date
        cross join reference
    ),

    hazards as (
        select
            *,
            coalesce(
                accounts_log_hazard,
                contribution_intercept {% for part in contribution_parts() %} + contribution_{{ part }}{% endfor %}
            ) as log_hazard
        from contributions
    ),

    probabilities as (
        select
            *,
            {{ unbounded_pd() }} as unbounded_pd,
            case when basis = 'in_default' then 1 when basis is not null then {{ bounded_pd('unbounded_pd') }} end as pd_1y
        from hazards
    )

    select
        * exclude (
            has_result, is_modelled, {% for line in lines %}{{ line }}_core, {% endfor %}
            accounts_log_hazard, rating_score, unbounded_pd
        ),
        {{ pd_grade('pd_1y') }} as pd_grade,
        if(rating_method is null, null, {{ capped_notch('rating_score', 'unbounded_pd') }}) as implied_notch,
        if(basis = 'in_default', 'D', {{ notch_label('implied_notch') }}) as implied_rating
    from probabilities
{%- endmacro %}

{# The figure that a lender acts on: a default, else an override in force, else the model's. #}
{% macro final_pd(is_in_default, override, model) -%}
    if({{ is_in_default }}, 1, coalesce({{ override }}, {{ model }}))
{%- endmacro %}

{# The columns of firm_pd that set a row against its market. No score reads them, so they are renewed apart. #}
{% macro against_benchmarks(log_market_cap, close) %}
    {{ return({
        'relative_size': log_market_cap ~ ' - ln(benchmarks.median_market_cap)',
        'price_level': 'ln(if({0} is null, null, if({1} > benchmarks.median_close, 1, {1} / benchmarks.median_close)))'.format(log_market_cap, close),
    }) }}
{% endmacro %}
