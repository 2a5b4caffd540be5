{{ config(materialized='table') }}

-- One row per firm, with the model's latest figures, the final ones, and its agency rating in force.
with firms as (
    select
        all_firms.*,
        owing.firm_id is not null as is_owing,
        owing.days_past_due,
        owing.is_impaired,
        (select max(known.as_of_date) from {{ ref('int_firms') }} as known) as as_of_date
    from {{ ref('firms') }} as all_firms
    left join {{ ref('int_owing_firms') }} as owing on all_firms.firm_id = owing.firm_id
),

wanted as (
    select
        firms.firm_id,
        unnest([firms.last_date, dates.date_before]) as date
    from firms
    left join {{ ref('int_result_dates') }} as dates on firms.firm_id = dates.firm_id
),

-- Picked out first, since DuckDB would otherwise hash the whole of each daily mart for the joins below.
pds as materialized (
    select all_pds.*
    from {{ ref('firm_pd') }} as all_pds
    semi join wanted using (firm_id, date)
),

panel as materialized (
    select days.*
    from {{ ref('firm_panel') }} as days
    semi join firms on days.firm_id = firms.firm_id and days.date = firms.last_date
),

ratings as (
    select
        actions.*,
        firms.as_of_date
    from {{ ref('agency_ratings') }} as actions
    inner join firms on actions.firm_id = firms.firm_id and actions.date <= firms.as_of_date
    qualify actions.date = max(actions.date) over (partition by actions.firm_id, actions.agency)
),

-- That of the agency whose scale the implied rating is on, if it has one; else the newest.
rated as (
    select *
    from ratings
    where ratings.action = 'default' or ratings.as_of_date < ratings.expires_on
    qualify row_number() over (
        partition by ratings.firm_id
        order by
            ratings.agency = (
                select arg_max(refits.agency, refits.refit_date) from {{ ref('int_pd_refits') }} as refits
            ) desc,
            ratings.notch is null and ratings.action = 'rated', ratings.date desc, ratings.agency
    ) = 1
),

last_statements as (
    select
        firm_id,
        max(date) as date,
        arg_max_null(problem, date) as problem
    from {{ ref('int_account_days') }}
    group by firm_id
),

-- `result` is a struct, which the linter takes for a table.
-- noqa: disable=RF01
modelled as (
    select
        firms.* exclude (attributes, first_date, default_date, cured_on, is_current),
        latest.firm_id is null and rated.default_rate_1y is not null
        and (firms.last_date is null or firms.is_owing) as by_rating,
        coalesce(latest.date, if(by_rating, rated.date, null)) as date,
        -- Why the figures are not those of today's inputs.
        case
            when firms.is_in_default then null
            when firms.last_date is not null and not firms.is_current then 'no_price'
            when firms.last_date is not null and dates.date is null then 'never_priced'
            when firms.last_date > dates.date then 'no_result'
            when firms.last_date is null and latest.date < statements.date then 'no_result'
            when
                firms.last_date is null
                and firms.as_of_date
                > {{ add_months('latest.statement_period_end', setting('statements.max_age_months')) }}
                then 'old_accounts'
        end as lapse,
        if(firms.last_date is null, (by_rating or latest.firm_id is not null) and lapse is null, firms.is_current)
            as is_current,
        dates.date as last_result_date,
        coalesce(last_row.status, statements.problem, 'missing_input') as last_status,
        case
            when firms.is_in_default then { 'status': 'ok', 'pd_1y': 1, 'implied_rating': 'D', 'basis': 'in_default' }
            when by_rating
                then {
                    'status': 'ok',
                    'pd_1y': {{ bounded_pd('rated.default_rate_1y') }},
                    'implied_rating': {{ notch_label('rated.notch') }},
                    'basis': 'agency_rating'
                }
            else cast(result as struct(status varchar, pd_1y double, implied_rating varchar, basis varchar))
        end as shown,
        if(firms.is_in_default, null, result.trained_through) as trained_through,
        result.rating_method,
        result.edp_1y,
        last_row.edp_1y as last_edp_1y,
        last_row.distance_to_default,
        -- A rise is measured within one model.
        case
            when latest.date = dates.date and latest.by_accounts = (firms.last_date is null) and not firms.is_in_default
                then dates.date_before
        end as date_before,
        earlier.pd_1y as earlier_pd_1y,
        earlier.edp_1y as earlier_edp_1y,
        coalesce(rated.agency, result.agency) as agency,
        rated.rating as agency_rating,
        rated.date as agency_rating_date,
        if(firms.is_in_default, null, result.implied_notch - rated.notch) as notch_gap,
        panel.market_cap,
        panel.equity_vol,
        panel.bond_spread,
        coalesce(panel.total_liabilities, latest.total_liabilities) as total_liabilities,
        coalesce(panel.statement_period_end, latest.statement_period_end) as statement_period_end,
        latest as figures,
        panel.days_without_trade >= {{ setting('checks.illiquid_share') }} * {{ setting('volatility.window') }}
        or panel.no_trade_run >= {{ setting('checks.no_trade_run') }} as is_illiquid
    from firms
    left join {{ ref('int_latest_days') }} as latest on firms.firm_id = latest.firm_id
    left join {{ ref('int_result_dates') }} as dates on firms.firm_id = dates.firm_id
    left join last_statements as statements on firms.firm_id = statements.firm_id
    left join pds as last_row on firms.firm_id = last_row.firm_id and firms.last_date = last_row.date
    left join pds as earlier on dates.firm_id = earlier.firm_id and dates.date_before = earlier.date
    left join panel on firms.firm_id = panel.firm_id and firms.last_date = panel.date
    left join rated on firms.firm_id = rated.firm_id
)

select
    modelled.* exclude (shown, earlier_pd_1y, earlier_edp_1y, by_rating),
    coalesce(shown.status, modelled.last_status) as status,
    shown.pd_1y,
    {{ pd_grade('shown.pd_1y') }} as pd_grade,
    shown.implied_rating,
    shown.basis,
    if(modelled.date_before is null, null, modelled.earlier_pd_1y) as pd_1y_before,
    if(modelled.date_before is null, null, modelled.earlier_edp_1y) as edp_1y_before,
    modelled.lapse is not null and shown.pd_1y is not null as is_carried,
    is_carried or coalesce(modelled.as_of_date - modelled.last_date > {{ setting('watchlist.stale_days') }}, false)
        as is_stale,
    overrides.pd_1y as override_pd_1y,
    {{ final_pd('modelled.is_in_default', 'overrides.pd_1y', 'shown.pd_1y') }} as final_pd_1y,
    {{ pd_grade('final_pd_1y') }} as final_grade,
    case
        when modelled.is_in_default then 'default'
        when overrides.pd_1y is not null then 'override'
        when shown.pd_1y is not null then 'model'
    end as pd_source
from modelled
left join {{ ref('int_overrides') }} as overrides
    on modelled.firm_id = overrides.firm_id and overrides.status = 'in_force'
