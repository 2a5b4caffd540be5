models:
  - name: pd_history
    description: >-
      One row per published build and firm, with the firm's latest figures as they were published then. It is only ever
      added to. The build's settings and model are in build_history.
    config:
      meta: {key: &key [build_id, firm_id]}
    data_tests:
      - is_sound: {name: pd_history_is_sound, arguments: {key: *key}}
    columns:
      - name: build_id
        data_type: integer
        description: Number of the published build, rising from 1.
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: built_at
        data_type: timestamp
        description: When the build started, in UTC.
      - name: date
        data_type: date
        description: The firm's last price date then. Null without prices.
      - name: status
        data_type: varchar
        description: As in firm_latest.
      - name: pd_1y
        data_type: double
        description: The one-year probability. Null without a result.
      - name: pd_grade
        data_type: integer
        description: Its grade; 1 is the safest. Null like pd_1y.
      - name: implied_rating
        data_type: varchar
        description: The implied rating. Null like pd_1y.
      - name: basis
        data_type: varchar
        description: What pd_1y rested on, as in firm_pd. Null like pd_1y.
      - name: trained_through
        data_type: date
        description: Last day of the defaults that the model had seen. Null if it had seen none.
      - name: watchlist_rank
        data_type: integer
        description: Rank on the watchlist. Null if the firm was not on it.
      - name: is_current
        data_type: boolean
        description: Whether its prices were up to date.
      - name: is_in_default
        data_type: boolean
        description: Whether it was in default.
      - name: override_pd_1y
        data_type: double
        description: The analyst's probability in force. Null without one.
      - name: market_cap
        data_type: double
        description: >-
          Market cap, in the firm's currency. This and the columns up to dividends are the figures behind pd_1y.
      - name: equity_vol
        data_type: double
        description: Annual equity volatility.
      - name: recent_vol
        data_type: double
        description: That of the last three months.
      - name: equity_drift
        data_type: double
        description: Annual mean log return.
      - name: drawdown
        data_type: double
        description: Log of the price over its peak.
      - name: total_liabilities
        data_type: double
        description: Total liabilities.
      - name: total_assets
        data_type: double
        description: Total assets.
      - name: cash
        data_type: double
        description: Cash.
      - name: net_income
        data_type: double
        description: A year's net income.
      - name: one_year_rate
        data_type: double
        description: The one-year risk-free rate.
      - name: dividend_yield
        data_type: double
        description: Dividends a year over market cap.
      - name: dividends
        data_type: double
        description: A year's dividends.
      - name: final_pd_1y
        data_type: double
        description: As in firm_latest. This and the columns after it are null in builds of earlier releases.
      - name: final_grade
        data_type: integer
        description: As in firm_latest.
      - name: pd_source
        data_type: varchar
        description: As in firm_latest.
      - name: is_carried
        data_type: boolean
        description: As in firm_latest.
