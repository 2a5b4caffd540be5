-- The year's return and the fall from the year's high, had the close of `given` (one firm_id, date and factor) been so
-- many times as much. The closes are rebuilt from the panel's returns, and what the move adds is added to its figures.
with closes as (
    select
        panel.date,
        panel.volume,
        given.date as last_date,
        given.factor,
        exp(sum(coalesce(panel.log_return, 0)) over (order by panel.date)) as close
    from {{ ref('firm_panel') }} as panel
    inner join given on panel.firm_id = given.firm_id and panel.date <= given.date
    where panel.market_cap > 0 or panel.close > 0
),

versions as (
    select
        versions.is_moved,
        closes.last_date,
        list({
            'date': closes.date,
            'close': closes.close * if(versions.is_moved and closes.date = closes.last_date, closes.factor, 1),
            'adj_close': null,
            'basis': 1,
            'split_factor': 1,
            'market_cap': null,
            'shares': null,
            'volume': closes.volume
        }) as entries
    from closes
    cross join unnest([false, true]) as versions (is_moved)
    group by all
),

histories as (
    select
        is_moved,
        unnest(
            _price_history(
                entries, null, last_date, {{ setting('prices.follow_elapsed_time') }}, false,
                {{ setting('prices.restart_days') }}, 0, false,
                {{ volatility_settings("'historical'", setting('volatility.window')) }}
            ),
            recursive := true
        )
    from versions
)

select
    if(
        panel.is_drift_supplied,
        panel.year_drift,
        moved.year_drift + coalesce(panel.year_drift - unmoved.year_drift, 0)
    ) as equity_drift,
    moved.drawdown + coalesce(panel.drawdown - unmoved.drawdown, 0) as drawdown
from {{ ref('firm_panel') }} as panel
semi join given on panel.firm_id = given.firm_id and panel.date = given.date
inner join histories as moved on moved.is_moved
inner join histories as unmoved on not unmoved.is_moved
