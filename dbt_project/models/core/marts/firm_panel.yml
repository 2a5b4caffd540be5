models:
  - name: firm_panel
    description: >-
      One row per price row, with what was known of the firm that day. Money is in the firm's currency; rates and
      volatilities are annual fractions.
    config:
      meta: {key: &key [firm_id, date], is_sharded: true, is_sorted: true}
    data_tests:
      - is_sound:
          name: firm_panel_is_sound
          arguments:
            key: *key
            holds:
              buckets_sum_to_liabilities: >-
                total_liabilities is null or abs(short_term_debt + other_current_liabilities + long_term_bonds +
                other_long_term_liabilities - total_liabilities) <= 1e-9 * (abs(total_liabilities) +
                abs(other_long_term_liabilities) + abs(short_term_debt) + abs(long_term_bonds))
              never_looks_ahead: >-
                date >= greatest(date, statement_period_end, statement_available_on, shares_known_on, curve_date,
                spread_date)
            ties_out:
              has_each_price_row:
                total: sum(hash(firm_id, date))
                to: ref('stg_prices')
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("date") }}'
      - name: industry
        data_type: varchar
        description: '{{ doc("industry") }}'
      - name: currency
        data_type: varchar
        description: '{{ doc("currency") }}'
      - name: close
        data_type: double
        description: The close as traded, in the firm's currency. Null on a day without a price, or without the exchange rate that it needs.
      - name: volume
        data_type: double
        description: Shares traded. Null if not given.
      - name: shares_outstanding
        data_type: double
        description: >-
          The count on the price row, else the latest positive one of a statement times later splits. Null if neither
          is known.
      - name: market_cap
        data_type: double
        description: As given, else close times shares. Null if neither is known.
      - name: market_cap_source
        data_type: varchar
        description: "`supplied`, `price_shares` or `statement_shares`. Null without any."
      - name: shares_known_on
        data_type: date
        description: Day from which the statement's share count is known. Null if that count is not used.
      - name: dividend_yield
        data_type: double
        description: Dividends a year over market cap. Null if not given.
      - name: total_liabilities
        data_type: double
        description: >-
          From the statement in force: the latest period available, in its latest revision. Null before the first.
      - name: current_liabilities
        data_type: double
        description: Liabilities due within a year, or their last known share of the total. Null if neither is given.
      - name: short_term_debt
        data_type: double
        description: First of the four buckets that sum to total liabilities. 0 if not given.
      - name: other_current_liabilities
        data_type: double
        description: Current liabilities less short-term debt. 0 without current liabilities.
      - name: long_term_bonds
        data_type: double
        description: Bonds due after a year, at book value. 0 if not given.
      - name: other_long_term_liabilities
        data_type: double
        description: What the other three buckets leave of total liabilities.
      - name: is_bucket_split_assumed
        data_type: boolean
        description: Whether a bucket was not given, and is taken as 0 or from an earlier statement. Null without a statement.
      - name: debt_due_next
        data_type: double
        description: The non-current debt that matures first. Null if not given.
      - name: total_assets
        data_type: double
        description: At book value. Null if not given.
      - name: cash
        data_type: double
        description: Cash and equivalents, as last given. Null if no recent statement gives it.
      - name: net_income
        data_type: double
        description: The latest year's net income that a statement gives, until it is stale. Null if there is none.
      - name: statement_period_end
        data_type: date
        description: Balance date of the statement in force. Null before the first.
      - name: statement_available_on
        data_type: date
        description: Day from which that statement is known. Null before the first.
      - name: statement_currency
        data_type: varchar
        description: Currency that the statement names. Null if it names none.
      - name: is_statement_stale
        data_type: boolean
        description: Whether its period ended more than statements.max_age_months ago. Null without a statement.
      - name: log_return
        data_type: double
        description: >-
          Log change of the adjusted close, else of the close corrected for splits, else of the market cap. Null on the
          first row of a history and without a price.
      - name: days_since_previous_price
        data_type: integer
        description: Calendar days since the previous positive close. Null on the first row.
      - name: n_returns
        data_type: integer
        description: Returns in the volatility window. 0 on a row without a price.
      - name: equity_vol
        data_type: double
        description: >-
          Annual volatility of the equity. Null before volatility.min_returns trading days and on a row without a price.
      - name: equity_drift
        data_type: double
        description: Mean log return over the window, annualised, unless supplied. Null where that is too short.
      - name: vol_source
        data_type: varchar
        description: >-
          `supplied`, or the method used, which is `historical` where a fit failed. Null without a volatility.
      - name: vol_fit_status
        data_type: varchar
        description: >-
          Outcome of the volatility fit in force: `ok`, `short_history`, `not_converged` or `at_constraint`. Null for
          a method without a fit.
      - name: is_vol_refit
        data_type: boolean
        description: Whether the volatility model was fitted anew on this row.
      - name: days_without_trade
        data_type: integer
        description: >-
          Trading days in the volatility window that have no volume, no price or no row; without volumes, an unchanged
          price.
      - name: no_trade_run
        data_type: integer
        description: Rows without a trade in a row up to this one, at most the window.
      - name: risk_free_rate
        data_type: double
        description: The row's own rate, else the government yield at the horizon, else the flat rate. Null without any.
      - name: payables_rate
        data_type: double
        description: Government yield at rates.payables_years. Null before the first curve.
      - name: curve_date
        data_type: date
        description: Day of the curve in force. Null before the first, and for a supplied or flat rate.
      - name: is_curve_stale
        data_type: boolean
        description: Whether that is more than rates.max_age_days ago. Null without a curve.
      - name: bond_spread
        data_type: double
        description: >-
          Face-weighted yield over the government curve of the eligible bonds, else the issuer's spread. Null if no
          quote holds.
      - name: spread_source
        data_type: varchar
        description: "`bonds`, `bonds_equal_weight` (an amount is unknown) or `issuer`. Null without a spread."
      - name: spread_date
        data_type: date
        description: Day of the latest quote behind the spread. Null without one.
      - name: n_bonds
        data_type: integer
        description: Eligible bonds with a quote that holds.
      - name: bond_price
        data_type: double
        description: Their face-weighted price per 100. Null without prices.
      - name: is_in_default
        data_type: boolean
        description: '{{ doc("is_in_default") }}'
      - name: one_year_rate
        data_type: double
        description: As risk_free_rate, for one year whatever the horizon.
      - name: is_share_count_stale
        data_type: boolean
        description: Whether market cap rests on a statement's count that is over statements.max_age_months old.
      - name: income_period_end
        data_type: date
        description: Period end of the statement that gives net_income. Null like it.
      - name: recent_vol
        data_type: double
        description: Annual volatility over the last 63 trading days, unless one is supplied. Null for a short history.
      - name: drawdown
        data_type: double
        description: ln of the price over its high of the last 250 trading days. Null for a short history.
      - name: trading_days
        data_type: double
        description: >-
          Trading days since the previous price: 1 for daily closes, about 4.8 for weekly ones. 0 on the first row of a
          history, without a price, and on a repeated row for a day when no market opens.
      - name: is_counted
        data_type: boolean
        description: Whether the estimates count the row. They pass over the repeated prices of a thinly traded share.
      - name: days_left_out
        data_type: integer
        description: Trading days without a row since the previous price. Holidays and weekly or monthly gaps are none.
      - name: price_event
        data_type: varchar
        description: >-
          What the row shows: `history_restart`, `bad_tick` (an earlier jump is undone), `inferred_split`, `price_jump`
          or `close_jump` (against the adjusted close). Null on most rows.
      - name: price_event_date
        data_type: date
        description: Day of the jump concerned; for a restart, the last day of the old history. Null without an event.
      - name: price_event_factor
        data_type: double
        description: The factor of the jump, or the ratio of the split. Null without an event and for a restart.
      - name: dividends
        data_type: double
        description: >-
          A year's dividends in the firm's currency, from dividend_yield, or else as adj_close shows them over the last
          15 months. Null if neither can tell.
      - name: year_vol
        data_type: double
        description: >-
          The volatility that pd_1y reads: the supplied one, else the last year's historical one whatever the
          volatility settings are. Null for a short history.
      - name: year_drift
        data_type: double
        description: The drift that pd_1y reads, likewise.
      - name: is_drift_supplied
        data_type: boolean
        description: Whether the price row gave the drift.
