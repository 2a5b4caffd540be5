-- A new close explains the move from the close before it, and that to the one after it if there is one. Each loan is
-- valued again after each cause in turn, on its earlier terms. What then remains is `other`.
with closes as (
    {{ current_closes() }}
),

moves as (
    select * from closes
    where {{ closing_date() }} in (close_date, previous_close_date) and previous_close_date is not null
),

earlier as (
    select
        moves.close_date,
        moves.previous_close_date,
        loans.* exclude (close_date)
    from moves
    inner join {{ ref('closed_loss_versions') }} as loans on moves.previous_closed_at = loans.closed_at
    where loans.exposure_at_default is distinct from 0
),

later as (
    select
        moves.previous_close_date,
        loans.*
    from moves
    inner join {{ ref('closed_loss_versions') }} as loans on moves.closed_at = loans.closed_at
    where loans.exposure_at_default is distinct from 0
),

-- The other close's figures, scored by this close's model, show how far the model alone has moved.
other_borrowers as (
    select
        moves.close_date as move_date,
        loans.firm_id,
        any_value(loans.model_pd_1y) as closed_pd_1y,
        any_value(loans.basis) = 'accounts' as by_accounts,
        cast(any_value(loans.figures) as map (varchar, double)) as figures
    from moves
    inner join {{ ref('closed_loss_versions') }} as loans
        on loans.closed_at = if(moves.close_date = {{ closing_date() }}, moves.previous_closed_at, moves.closed_at)
    where loans.figures is not null
    group by all
),

other_figures as (
    select
        other.* exclude (figures),
        {{ published_figures('other.figures') }},
        {{ refit_date_behind('latest') }} as refit_date,
        latest.currency,
        latest.per_usd,
        false as is_in_default,
        null as problem
    from other_borrowers as other
    left join {{ ref('int_latest_days') }} as latest on other.firm_id = latest.firm_id
),

rescored as (
    {{ scored('other_figures') }}
),

refits as (
    select
        move_date,
        firm_id,
        if(move_date = {{ closing_date() }}, closed_pd_1y, pd_1y) as by_earlier_model,
        if(move_date = {{ closing_date() }}, pd_1y, closed_pd_1y) as by_later_model
    from rescored
),

causes as (
    select
        unnest(range(6)) as step,
        unnest([null, 'balance', 'exchange_rate', 'model', 'probability', 'stage']) as cause
),

steps as materialized (
    select
        earlier.close_date,
        earlier.exposure_id,
        causes.*,
        if(earlier.stated_currency = later.stated_currency, later.fx_rate / earlier.fx_rate, 1) as fx_change,
        {% for money in ('amount', 'exposure_at_default') %}
            case
                when causes.step < 1 then earlier.{{ money }}
                when causes.step < 2 then later.{{ money }} / fx_change
                else later.{{ money }}
            end as {{ money }},
        {% endfor %}
        earlier.collateral_value * if(causes.step < 2, 1, fx_change) as collateral_value,
        -- The jump to a probability of 1 is the move to stage 3.
        case
            when causes.step >= 4 and later.stage < 3 then later.weighted_pd_1y
            when causes.step < 3 or earlier.pd_source <> 'model' then earlier.weighted_pd_1y
            else {{ with_odds_moved('earlier.weighted_pd_1y', 'refits.by_earlier_model', 'refits.by_later_model') }}
        end as pd_1y,
        if(causes.step < 5, earlier.stage, later.stage) as stage,
        earlier.lgd,
        earlier.repayment,
        earlier.interest_rate,
        -- A loan in stage 3 may have outlived its maturity.
        if(earlier.years_to_maturity < 0, later.years_to_maturity, earlier.years_to_maturity) as years_to_maturity,
        earlier.stage as earlier_stage,
        earlier.stage_loss as earlier_loss
    from earlier
    inner join later on earlier.close_date = later.close_date and earlier.exposure_id = later.exposure_id
    left join refits on earlier.close_date = refits.move_date and earlier.firm_id = refits.firm_id
    cross join causes
    where earlier.status = 'ok' and later.status = 'ok'
),

valued as (
    {{ with_losses('steps', 'steps') }}
),

-- The mean loss over weighted scenarios is not quite the loss at their mean probability, so it is scaled to match.
explained as materialized (
    select
        close_date,
        exposure_id,
        cause,
        (stage_loss - lag(stage_loss) over by_step) * if(
            stage = earlier_stage, coalesce(earlier_loss / nullif(first_value(stage_loss) over by_step, 0), 1), 1
        ) as amount
    from valued
    window by_step as (partition by close_date, exposure_id order by step)
),

loans as materialized (
    select
        close_date,
        exposure_id,
        coalesce(later.previous_close_date, earlier.previous_close_date) as previous_close_date,
        coalesce(later.firm_id, earlier.firm_id) as firm_id,
        coalesce(later.portfolio, earlier.portfolio) as portfolio,
        coalesce(later.stage_loss, 0) - coalesce(earlier.stage_loss, 0) as change,
        1e-13 * greatest(earlier.stage_loss, later.stage_loss) as rounding_error,
        case
            when earlier.status is null then 'new'
            when later.status is null or later.status = 'matured' then 'repaid'
            else 'other'
        end as last_cause
    from earlier
    full join later using (close_date, exposure_id)
),

parts as (
    select * from explained
    union all by name
    select
        close_date,
        exposure_id,
        loans.last_cause as cause,
        loans.change - coalesce(list_sum(list_sort(list(explained.amount))), 0) as amount
    from loans
    left join explained using (close_date, exposure_id)
    group by close_date, exposure_id, loans.last_cause, loans.change
)

select * from {{ source('history', 'provision_change_versions') }}
union all by name
select
    parts.*,
    loans.previous_close_date,
    loans.firm_id,
    loans.portfolio,
    {{ closing_time() }} as closed_at
from parts
inner join loans on parts.close_date = loans.close_date and parts.exposure_id = loans.exposure_id
where abs(parts.amount) > loans.rounding_error
