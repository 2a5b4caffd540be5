{{ config(materialized='table') }}

-- One row per model, with the day that divides its own rated results for the fits. Spreads often start late, and the
-- middle of the whole sample would leave their models nothing to fit to. The first half holds a whole month at least.
with solved as (
    select
        edp.model,
        edp.date,
        edp.market_date,
        edp.asset_vol is not null as has_assets,
        ratings.agency_grade is not null as is_rated
    from {{ ref('int_sampled_edp') }} as edp
    left join {{ ref('int_sampled_ratings') }} as ratings
        on edp.firm_id = ratings.firm_id and edp.date = ratings.date and ratings.is_primary
    where edp.status = 'ok' and not edp.is_in_default
)

select
    model,
    bool_or(has_assets) as has_assets,
    min(date) as first_date,
    max(date) as last_date,
    coalesce(
        {{ setting('calibration.split_date') }},
        greatest({{ middle_of('if(is_rated, date, null)') }}, min(market_date) filter (where is_rated))
    ) as split_date
from solved
group by model
