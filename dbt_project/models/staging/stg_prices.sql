select
    firm_id,
    date,
    close,
    adj_close,
    shares_outstanding,
    market_cap,
    volume,
    equity_vol_pct / 100 as supplied_vol,
    equity_drift_pct / 100 as supplied_drift,
    risk_free_rate_pct / 100 as supplied_rate,
    dividend_yield_pct / 100 as dividend_yield,
    split_adjusted_through,
    is_dividend_adjusted,
    adj_close_lacks_dividends,
    currency,
    file_id,
    line
from {{ source('raw', 'prices') }}
