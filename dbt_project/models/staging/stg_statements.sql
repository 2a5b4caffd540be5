select
    firm_id,
    period_end,
    available_on as stated_available_on,
    -- Nobody knows a balance sheet before its period ends, so such a date counts as none.
    if(
        available_on >= period_end, available_on, {{ add_months('period_end', setting('statements.lag_months')) }}
    ) as available_on,
    total_liabilities,
    current_liabilities,
    short_term_debt,
    long_term_bonds,
    long_term_debt,
    debt_due_next,
    total_assets,
    cash,
    net_income,
    shares_outstanding,
    coalesce(shares_date, period_end) as shares_date,
    shares_adjusted_through,
    nullif(upper(trim(currency)), '') as currency,
    file_id,
    line
from {{ source('raw', 'statements') }}
