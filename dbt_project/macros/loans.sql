{# From a loan and a probability to its stage and its loss. docs/loan-book.md gives the rules. #}

{# The columns stage and stage_reason of a row of int_loans, at the probability `pd`. The first rule that holds decides. #}
{% macro stage_and_reason(pd) -%}
    {#- Rounded, so that a figure exactly on a threshold reaches it. -#}
    {%- set has_risen = 'round(' ~ pd ~ ' - ' ~ setting('loans.stage_2_factor') ~ ' * origination_pd_1y, 12) >= 0'
        ~ ' and round(' ~ pd ~ ' - origination_pd_1y, 12) >= ' ~ setting('loans.stage_2_min_rise') -%}
    {%- set is_high = 'not is_origination_known and round(' ~ pd ~ ' - ' ~ setting('loans.stage_2_pd') ~ ', 12) >= 0' -%}
    {%- set rules = [
        (3, 'impairment', 'impairment is not null'),
        (2, "'past_due'", 'days_past_due > ' ~ setting('loans.stage_2_days_past_due')),
        (2, "'past_maturity'", 'days_past_maturity > ' ~ setting('loans.stage_2_days_past_due')),
        (2, "'pd_rise'", has_risen),
        (2, "'high_pd'", is_high),
        (2, "'tape'", 'stated_stage = 2'),
        (1, "'performing'", 'true'),
    ] -%}
    {%- for name in ('stage', 'stage_reason') -%}
        {%- set field = loop.index0 %}
        case
            when status <> 'ok' then null
            {% for rule in rules %}when {{ rule[2] }} then {{ rule[field] }}
            {% endfor -%}
        end as {{ name }}{{ ',' if loop.first }}
    {%- endfor %}
{%- endmacro %}

{# One row per pd_1y in `pds`, with the constant hazard between each two horizons of its term structure. #}
{% macro hazard_curves(pds) -%}
    with probabilities as (
        select pd_1y, false as is_in_default from {{ pds }} group by pd_1y
    ),

    points as (
        {{ pd_curves('probabilities', term_structure_months()) }}
    ),

    spans as (
        select
            pd_1y,
            lag(horizon_months, 1, 0) over by_horizon / 12 as from_year,
            horizon_months / 12 - from_year as years,
            greatest(1 - lag(cumulative_pd, 1, 0) over by_horizon, 1e-300) / greatest(1 - cumulative_pd, 1e-300) as fall
        from points
        window by_horizon as (partition by pd_1y order by horizon_months)
    )

    select
        pd_1y,
        list(from_year order by from_year) as from_years,
        list(greatest(ln(fall), 0) / years order by from_year) as hazards
    from spans
    group by pd_1y
{%- endmacro %}

{% macro loss_at_default() -%}
    lgd * greatest(exposure_at_default - collateral_value, 0)
{%- endmacro %}

{#
    The rows of `loans`, which have the terms of expected_loss and a stage, with first_year_loss, lifetime_loss and
    stage_loss at their pd_1y. `pds` holds each of those probabilities, and may be far shorter than `loans`.
#}
{% macro with_losses(loans, pds) -%}
    with curves as (
        {{ hazard_curves(pds) }}
    ),

    integrated as (
        select
            loans.*,
            _loan_loss(
                curves.from_years,
                curves.hazards,
                loans.amount,
                loans.exposure_at_default - loans.amount - loans.collateral_value,
                case loans.repayment when 'bullet' then 0 when 'linear' then 1 when 'annuity' then 2 end,
                loans.years_to_maturity,
                loans.interest_rate
            ) as at_risk
        from {{ loans }} as loans
        left join curves on loans.pd_1y = curves.pd_1y
    )

    select
        * exclude (at_risk),
        case when stage = 3 then {{ loss_at_default() }} when stage < 3 then lgd * at_risk.first_year end as first_year_loss,
        case when stage = 3 then {{ loss_at_default() }} when stage < 3 then lgd * at_risk.lifetime end as lifetime_loss,
        {{ stage_loss() }} as stage_loss
    from integrated
{%- endmacro %}

{% macro stage_loss() -%}
    if(stage = 1, first_year_loss, lifetime_loss)
{%- endmacro %}

{# A whole number that a double holds exactly, and that depends on nothing but the name. #}
{% macro random_stream_key(name) -%}
    cast(md5_number_lower({{ name }}) >> 12 as double)
{%- endmacro %}

{% macro todays_refit_date() -%}
    (select max(refits.refit_date) from {{ ref('int_pd_refits') }} as refits)
{%- endmacro %}

{# The fit behind a row of int_latest_days. A firm that has stopped trading stays with that of its last price. #}
{% macro refit_date_behind(latest) -%}
    if(not {{ latest }}.by_accounts, {{ latest }}.refit_date, {{ todays_refit_date() }})
{%- endmacro %}
