{{ config(materialized='table') }}

-- What reading a firm's prices in order set aside, inferred or could not explain.
with panel as (
    select * from {{ ref('firm_panel') }}
),

prices as (
    select * from {{ ref('stg_prices') }}
),

events as (
    select
        firm_id,
        price_event,
        -- A bad tick or a split is reported at its own row, and a restart at the first row of the new history.
        if(price_event = 'history_restart', date, price_event_date) as date,
        date as known_on,
        price_event_date,
        price_event_factor as factor
    from panel
    where
        price_event in ('bad_tick', 'inferred_split', 'close_jump')
        or (price_event = 'history_restart' and vol_source is distinct from 'supplied')
    union all by name
    select
        jumps.firm_id,
        'price_jump' as price_event,
        jumps.date,
        exp(jumps.log_return) as factor
    from panel as jumps
    anti join panel as later
        on
            jumps.firm_id = later.firm_id
            and later.price_event in ('bad_tick', 'inferred_split')
            and jumps.date in (later.date, later.price_event_date)
    where
        abs(jumps.log_return) > ln(1.5)
        and (jumps.price_event = 'price_jump' or {{ looks_like_split('exp(jumps.log_return)') }})
),

placed as (
    select
        events.*,
        case events.price_event
            when 'close_jump' then events.factor
            when 'price_jump' then if({{ looks_like_split('events.factor') }}, 1 / events.factor, null)
        end as suspected_ratio,
        prices.file_id,
        prices.line
    from events
    inner join prices on events.firm_id = prices.firm_id and events.date = prices.date
)

{{ findings('placed', 'firm_id, date, file_id, line, suspected_ratio', [
    ("price_event = 'history_restart'", 'warning', 'history_restart',
        'Nothing links this price to that of {price_event_date}, as with a reused ticker, so the history starts afresh (prices.restart_days).'),
    ("price_event = 'bad_tick'", 'warning', 'bad_tick',
        'The price moves by a factor of {factor:.3g} and is back on {known_on}. From that day the move is left out (prices.bad_tick_days); until then the results are wrong.'),
    ("price_event = 'inferred_split'", 'warning', 'inferred_split',
        'The price and the share count known on {known_on} show an unrecorded split of ratio {factor:.4g}, which is applied from that day (prices.infer_splits).'),
    ("price_event = 'close_jump'", 'warning', 'possible_split.close',
        'The close moves by a factor of {inverse:.3g} against the adjusted close, as at an unrecorded split. If so, market cap is wrong until the next share count.',
        {'inverse': '1 / factor'}),
    ("price_event = 'price_jump' and suspected_ratio is not null", 'warning', 'possible_split.price',
        'The price moves by a factor of {factor:.3g} at once, as at an unrecorded split. The move counts as real: see suspected_splits.csv.'),
    ("price_event = 'price_jump' and suspected_ratio is null", 'warning', 'price_jump',
        'The price moves by a factor of {factor:.3g} at once and stays there. The move counts as real; check it.'),
]) }}
