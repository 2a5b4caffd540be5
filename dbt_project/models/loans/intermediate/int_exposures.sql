{{ config(materialized='table') }}

-- One row per exposure, from its latest usable row, with defaults for what it leaves out and its amount in the
-- book's one currency. `problem` says why it can have no loss.
with dates as (
    select * from {{ ref('int_book_dates') }}
),

latest as (
    select
        exposures.*,
        dates.book_date,
        exposures.date > dates.last_usable_date as is_too_late,
        min(exposures.date) over (partition by exposures.exposure_id) as first_date
    from {{ ref('stg_exposures') }} as exposures
    cross join dates
    qualify row_number() over (partition by exposures.exposure_id order by is_too_late, exposures.date desc) = 1
),

priced as (
    select
        latest.* exclude (currency),
        coalesce(latest.currency, upper(firms.currency)) as stated_currency
    from latest
    left join {{ ref('int_firms') }} as firms on latest.firm_id = firms.firm_id
),

currencies as (
    select
        stated_currency,
        count(*) as n_exposures
    from priced
    where stated_currency is not null
    group by stated_currency
),

book as (
    select
        coalesce(
            upper({{ setting('loans.currency') }}), first(stated_currency order by n_exposures desc, stated_currency)
        ) as currency,
        list(stated_currency) as stated_currencies
    from currencies
),

-- The last rate by the book's date, else the first after it.
rates as (
    select
        rates.currency,
        rates.per_usd,
        rates.date
    from {{ ref('stg_fx_rates') }} as rates
    inner join dates on rates.date <= dates.last_usable_date
    where rates.is_usable and rates.currency <> 'USD'
    qualify
        row_number() over (
            partition by rates.currency
            order by
                rates.date > dates.book_date, abs(rates.date - dates.book_date), rates.file_id desc, rates.line desc
        ) = 1
    union all
    select
        'USD' as currency,
        1 as per_usd,
        null as date
),

converted as (
    select
        priced.*,
        book.currency,
        -- An amount in no stated currency is taken as the book's only if no other is in sight.
        priced.stated_currency = book.currency
        or (priced.stated_currency is null and coalesce(book.stated_currencies = [book.currency], true)) as is_at_par,
        if(is_at_par, 1, to_rate.per_usd / from_rate.per_usd) as fx_rate,
        if(is_at_par, null, least(from_rate.date, to_rate.date)) as fx_date,
        count(priced.portfolio) over () > 0 as has_portfolios,
        -- A balance reported after its maturity is overdue or rolled over, and its life is unknown.
        if(priced.maturity_date >= priced.date, priced.maturity_date, null) as due_date
    from priced
    cross join book
    left join rates as from_rate on priced.stated_currency = from_rate.currency
    left join rates as to_rate on book.currency = to_rate.currency
)

select
    exposure_id,
    firm_id,
    -- `all` is the name of the whole book.
    case
        when not has_portfolios then 'all'
        when portfolio = 'all' then 'all (as loaded)'
        else coalesce(portfolio, 'unassigned')
    end as portfolio,
    date,
    book_date,
    currency,
    amount * fx_rate as amount,
    stated_currency,
    amount as stated_amount,
    fx_date,
    coalesce(lgd, {{ setting('loans.lgd') }}) as lgd,
    coalesce(interest_rate, {{ setting('loans.interest_rate') }}) as interest_rate,
    coalesce((due_date - book_date) / 365, {{ setting('loans.maturity_years') }}) as years_to_maturity,
    least(coalesce(origination_date, first_date), book_date) as origination_date,
    list_filter(
        [
            if(converted.lgd is null, 'lgd', null),
            if(due_date is null, 'maturity', null),
            if(converted.interest_rate is null, 'interest_rate', null),
            if(converted.origination_date is null, 'origination_date', null)
        ],
        lambda name: name is not null
    ) as assumed,
    case
        when is_too_late then 'future_date'
        when converted.amount is null then 'missing_input'
        when converted.amount < 0 or converted.lgd not between 0 and 1 or abs(converted.interest_rate) >= 1
            then 'invalid_input'
        when fx_rate is null then 'missing_fx_rate'
    end as problem,
    file_id,
    line
from converted
