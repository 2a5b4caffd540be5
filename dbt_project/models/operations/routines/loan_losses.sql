{{ config(tags=['loans']) }}

-- The rows of expected_loss of the firms in `given`, had their figures been those. `given` has one row for a firm, like
-- that of latest_days but for `result`, with the pd_1y that the routine `score` gives it.
{% for name in ('int_overrides', 'int_default_spells', 'int_origination_pds', 'int_pd_refits', 'rating_notches') %}
-- depends_on: {{ ref(name) }}
{% endfor %}
with int_latest_days as (  -- noqa: ST03
    select
        columns(lambda name: name not in ('pd_1y', 'result')),
        null as result
    from given
),

firm_latest as (
    select
        latest.* replace (
            given.pd_1y as pd_1y,
            if(latest.pd_source = 'model', given.pd_1y, latest.final_pd_1y) as final_pd_1y
        )
    from {{ ref('firm_latest') }} as latest
    inner join given on latest.firm_id = given.firm_id
),

int_exposures as (
    select * from {{ ref('int_exposures') }}
    where firm_id in (select given.firm_id from given)
)

{{ rerun(
    ['int_borrowers', 'int_shocked_pds', 'int_borrower_pds', 'int_loans', 'scenario_losses', 'expected_loss'],
    ['int_latest_days', 'firm_latest', 'int_exposures'],
) }}

select * from expected_loss
