{{ config(materialized='table') }}

-- One row per exposure, with defaults for what its row leaves out and its money in the book's one currency. `problem`
-- says why it can have no loss, and `impairment` why the row itself puts it in stage 3.
{% set most_money = '1e18' %}
with dates as (
    select * from {{ ref('int_book_dates') }}
),

stated as materialized (
    select
        tape.* exclude (currency),
        coalesce(tape.currency, upper(firms.currency)) as stated_currency,
        coalesce(tape.amount <> 0, true) or coalesce(tape.undrawn_amount <> 0, false) as is_open
    from {{ ref('int_tape_rows') }} as tape
    left join {{ ref('int_firms') }} as firms on tape.firm_id = firms.firm_id
),

currencies as (
    select
        stated_currency,
        count(*) filter (where is_open and is_too_late is not true) as n_open,
        count(*) as n_exposures
    from stated
    where stated_currency is not null
    group by stated_currency
),

book as (
    select
        coalesce(
            upper({{ setting('loans.currency') }}),
            first(stated_currency order by n_open desc, n_exposures desc, stated_currency)
        ) as currency,
        list(stated_currency) filter (where n_open > 0) as open_currencies,
        (select count(any_row.portfolio) > 0 from stated as any_row) as has_portfolios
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
        stated.*,
        book.currency,
        book.has_portfolios,
        -- An amount in no stated currency is taken as the book's only if no other is in sight.
        stated.stated_currency = book.currency
        or (stated.stated_currency is null and coalesce(book.open_currencies = [book.currency], true)) as is_at_par,
        if(is_at_par, 1, to_rate.per_usd / from_rate.per_usd) as fx_rate,
        if(is_at_par, null, least(from_rate.date, to_rate.date)) as fx_date,
        greatest(abs(stated.amount), stated.undrawn_amount, stated.collateral_value) * greatest(fx_rate, 1)
        > {{ most_money }} as is_too_large,
        -- Nothing is nothing in any currency.
        case when is_too_large then null when stated.is_open then fx_rate else coalesce(fx_rate, 0) end as to_book,
        -- Systems write 1900-01-01 or 9999-12-31 for no date.
        stated.maturity_date between greatest(stated.origination_date, date '1971-01-01') and stated.date + 36500
            as has_maturity,
        if(stated.is_open and stated.days_past_due > 0, stated.days_past_due, 0) as arrears,
        -- Only a row dated after the maturity shows that the loan was not repaid on the day.
        if(has_maturity and stated.amount > 0, greatest(stated.date - stated.maturity_date, 0), 0)
            as days_past_maturity,
        -- The life of an overdue loan is unknown.
        has_maturity and stated.maturity_date >= if(arrears > 0, greatest(stated.book_date, stated.date), stated.date)
            as has_life
    from stated
    cross join book
    left join rates as from_rate on stated.stated_currency = from_rate.currency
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
    is_open,
    converted.amount * to_book as amount,
    (converted.amount + coalesce(undrawn_amount, 0) * coalesce(ccf, {{ setting('loans.ccf') }})) * to_book
        as exposure_at_default,
    coalesce(converted.collateral_value, 0) * to_book as collateral_value,
    stated_currency,
    converted.amount as stated_amount,
    fx_rate,
    fx_date,
    coalesce(converted.lgd, {{ setting('loans.lgd') }}) as lgd,
    coalesce(converted.interest_rate, {{ setting('loans.interest_rate') }}) as interest_rate,
    if(stated_repayment in ('linear', 'annuity') and days_past_maturity = 0, stated_repayment, 'bullet') as repayment,
    if(has_life, (maturity_date - book_date) / 365, {{ setting('loans.maturity_years') }}) as years_to_maturity,
    least(coalesce(converted.origination_date, first_date), book_date) as origination_date,
    converted.origination_date is not null as has_origination_date,
    if(stated_origination_pd between 0 and 1, stated_origination_pd, null) as stated_origination_pd,
    if(converted.days_past_due is null, null, arrears) as days_past_due,
    days_past_maturity,
    if(is_open, converted.stated_stage, null) as stated_stage,
    case
        when is_too_late or not is_open then null
        when arrears > {{ setting('loans.stage_3_days_past_due') }} then 'past_due'
        when days_past_maturity > {{ setting('loans.stage_3_days_past_maturity') }} then 'past_maturity'
        when converted.stated_stage = 3 then 'tape'
    end as impairment,
    nullif(concat_ws(
        ', ',
        if(converted.lgd is null, 'lgd', null),
        if(has_life, null, 'maturity'),
        if(converted.interest_rate is null, 'interest_rate', null),
        if(undrawn_amount > 0 and ccf is null, 'ccf', null),
        if(converted.origination_date is null, 'origination_date', null)
    ), '') as assumed,
    case
        when converted.amount < 0 then 'negative'
        when is_too_large then 'too_large'
        when converted.lgd not between 0 and 1 then 'lgd'
        when converted.interest_rate <= -0.1 or converted.interest_rate >= 1 then 'rate'
        when least(undrawn_amount, converted.collateral_value) < 0 then 'negative_term'
        when ccf not between 0 and 1 then 'ccf'
    end as invalid_value,
    nullif(concat_ws(
        ', ',
        if(not has_maturity, 'maturity_date', null),
        if(converted.stated_stage not in (1, 2, 3), 'stage', null),
        if(converted.stated_origination_pd not between 0 and 1, 'origination_pd_pct', null),
        if(stated_repayment not in ('bullet', 'linear', 'annuity'), 'repayment', null)
    ), '') as ignored_columns,
    case
        when has_no_key then 'missing_input'
        when is_too_late then 'future_date'
        when converted.amount is null then 'missing_input'
        when invalid_value is not null then 'invalid_input'
        when to_book is null then 'missing_fx_rate'
    end as problem,
    has_no_key is true as has_no_key,
    next_tape_date,
    file_id,
    line
from converted
