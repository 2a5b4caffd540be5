{{ config(materialized='table') }}

-- The firm-days that calibration and evaluation see: each firm's last of a month, or all. They are picked
-- before any is dropped for its status or a default; the other order would pick the eve of each default.
with panel as not materialized (
    select
        *,
        cast(date_trunc('month', date) as date) as month
    from {{ ref('firm_panel') }}
    where date <= (select max(firms.last_date) from {{ ref('int_firms') }} as firms)
),

month_ends as (
    select
        firm_id,
        month,
        max(date) as date
    from panel
    group by firm_id, month
),

period_ends as (
    select
        *,
        date = max(date) over (partition by firm_id) as is_latest,
        max(date) over (partition by month) as market_date
    from month_ends
),

days as (
    select
        panel.firm_id,
        panel.date,
        panel.month,
        if({{ setting('evaluation.frequency') }} = 'daily', panel.date, period_ends.market_date) as market_date,
        panel.date = period_ends.date as is_month_end,
        panel.date = period_ends.date and period_ends.is_latest as is_latest,
        panel.is_in_default,
        panel.market_cap,
        (panel.market_cap + panel.total_liabilities + panel.equity_vol) is not null as has_inputs,
        panel.days_without_trade >= {{ setting('checks.illiquid_share') }} * {{ setting('volatility.window') }}
            as is_illiquid
    from panel
    inner join period_ends on panel.firm_id = period_ends.firm_id and panel.month = period_ends.month
    where {{ setting('evaluation.frequency') }} = 'daily' or panel.date = period_ends.date
)

select
    days.*,
    spells.default_date as next_default_date
from days
asof left join {{ ref('int_default_spells') }} as spells
    on days.firm_id = spells.firm_id and days.date < spells.default_date
