{{ config(materialized='table') }}

-- One row per firm that is listed, has prices or statements, or has a loan and is otherwise known. last_date leaves out
-- rows that seem misdated into the future. as_of_date is the last of those, or without prices the last input's day.
with listed as (
    select * from {{ ref('stg_firms') }}
),

prices as (
    select * from {{ ref('stg_prices') }}
),

lone_rows as (
    select firm_id from prices
    group by firm_id
    having count(*) = 1
),

days as (
    select
        date,
        count(*) as n_firms,
        bool_or(lone_rows.firm_id is not null and prices.supplied_vol is not null) as is_snapshot,
        date - lag(date) over (order by date) as gap
    from prices
    left join lone_rows on prices.firm_id = lone_rows.firm_id
    group by date
),

gaps as (
    select
        *,
        lag(date) over earliest_first as day_before,
        count(*) over from_here as n_days_from,
        max(n_firms) over from_here as n_firms_from,
        bool_or(is_snapshot) over from_here as has_snapshot,
        median(gap) over lately as usual_gap,
        median(n_firms) over lately as usual_firms,
        count(*) over lately as n_days_before
    from days
    window
        earliest_first as (order by date),
        from_here as (order by date rows between current row and unbounded following),
        lately as (order by date rows between 20 preceding and 1 preceding)
),

-- A few last dates are strays if they lie far beyond the rest, or beyond them and for a minority of the firms.
-- The only row of a firm that brings its own volatility is no slip, but the textbook's input.
market as (
    select
        coalesce(
            min(day_before) filter (
                where
                {{ setting('prices.ignore_stray_dates') }} and n_days_from <= 3 and n_days_before > 3
                and not has_snapshot
                and gap > 3 * usual_gap and (gap > 180 or (gap > 10 and n_firms_from < usual_firms / 2))
            ),
            max(date)
        ) as as_of_date
    from gaps
),

priced as (
    select
        prices.firm_id,
        min(prices.date) as first_date,
        max(prices.date) filter (where prices.date <= market.as_of_date) as last_date,
        max(prices.date) as last_row_date,
        count(*) as n_prices
    from prices
    cross join market
    group by prices.firm_id
),

reported as (
    select
        firm_id,
        arg_min(currency, (available_on, period_end)) as currency,
        max(available_on) as last_available_on
    from {{ ref('stg_statements') }}
    group by firm_id
),

opinions as (
    {% for model in ('stg_ratings', 'stg_overrides', 'stg_defaults') %}
        select
            firm_id,
            date
        from {{ ref(model) }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

-- A rating alone makes no borrower: a file of them often covers a whole market.
lent_to as (
    select firm_id from {{ ref('stg_exposures') }}
    intersect
    select firm_id from opinions
),

dates as (
    select
        coalesce(
            (select market.as_of_date from market),
            greatest(
                (select max(reported.last_available_on) from reported),
                (select max(exposures.date) from {{ ref('stg_exposures') }} as exposures),
                (select max(defaults.date) from {{ ref('stg_defaults') }} as defaults)
            ),
            (select max(opinions.date) from opinions)
        ) as as_of_date
)

select
    firm_id,
    listed.name,
    listed.industry,
    coalesce(listed.currency, reported.currency, upper({{ setting('currency') }})) as currency,
    -- One spelling for the same attributes, so that BI tools group them together.
    to_json(map_from_entries(list_sort(map_entries(cast(coalesce(listed.attributes, '{}') as map (varchar, varchar))))))
        as attributes,
    priced.first_date,
    priced.last_date,
    priced.last_row_date,
    priced.n_prices,
    listed.firm_id is not null as is_listed,
    dates.as_of_date
from listed
full join priced using (firm_id)
full join reported using (firm_id)
full join lent_to using (firm_id)
cross join dates
