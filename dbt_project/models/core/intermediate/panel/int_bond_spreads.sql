-- One row per changed firm and calendar day on which an eligible bond's quote holds. Iwata (2000), equation 7.
with quotes as (
    select
        quotes.*,
        coalesce(firms.currency, '') as currency
    from {{ ref('int_bond_quotes') }} as quotes
    inner join {{ ref('int_changed_firms') }} as changed
        on quotes.firm_id = changed.firm_id and quotes.date + {{ setting('bonds.max_age_days') }} >= changed.from_date
    inner join {{ ref('int_firms') }} as firms on quotes.firm_id = firms.firm_id
    where quotes.is_usable
),

curves as (
    select * from {{ ref('int_curves') }}
),

statements as (
    select * from {{ ref('int_statements_in_force') }}
),

-- Both yields are of the quote's day: an old quote less today's curve would mistake a move in rates for credit.
spread_quotes as (
    select
        quotes.*,
        quotes.yield - _curve_yield(curves.tenors, curves.yields, (quotes.maturity_date - quotes.date) / 365)
            as spread
    from quotes
    asof inner join curves on quotes.currency = curves.currency and quotes.date >= curves.date
    where quotes.date <= curves.fresh_through
),

spans as (
    select
        *,
        least(
            lead(date) over (partition by firm_id, bond_id order by date) - 1,
            date + {{ setting('bonds.max_age_days') }},
            maturity_date - 1
        ) as holds_through
    from spread_quotes
),

bond_days as (
    select
        * exclude (date),
        date as quote_date,
        {{ each_day('spans.date', 'holds_through') }} as date
    from spans
),

eligible as (
    select
        bond_days.firm_id,
        bond_days.date,
        max(bond_days.quote_date) as quote_date,
        count(bond_days.face_amount) < count(*) as is_weight_assumed,
        -- Summed in the order of a sorted list, so that every build agrees to the last digit.
        list_sort(
            list({ 'face': bond_days.face_amount, 'spread': bond_days.spread, 'price': bond_days.price })
        ) as bonds
    from bond_days
    asof inner join statements
        on bond_days.firm_id = statements.firm_id and bond_days.date >= statements.available_on
    where
        bond_days.maturity_date between statements.period_end + to_years({{ setting('bonds.min_years') }})
        and statements.period_end + to_years({{ setting('bonds.max_years') }})
    group by bond_days.firm_id, bond_days.date
)

select
    firm_id,
    date,
    quote_date,
    len(bonds) as n_bonds,
    is_weight_assumed,
    {{ weighted_mean('bonds', 'spread') }} as spread,
    {{ weighted_mean('bonds', 'price') }} as price
from eligible
