models:
  - name: trading_activity
    description: >-
      One row per firm and calendar year, with its days without a trade, which lower volatility and make a firm look
      safe.
    config:
      meta: {key: &key [firm_id, year]}
    data_tests:
      - is_sound:
          name: trading_activity_is_sound
          arguments:
            key: *key
            ties_out:
              counts_each_price_row:
                total: sum(n_days)
                to: ref('stg_prices')
                to_total: count(*)
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: year
        data_type: integer
        description: The calendar year.
      - name: n_days
        data_type: bigint
        description: Price rows.
      - name: n_days_without_trade
        data_type: bigint
        description: Those with no volume or no price; without volumes, those with an unchanged price.
      - name: longest_no_trade_run
        data_type: integer
        description: Longest run of them that ends in the year or goes on through it, at most the volatility window.
      - name: n_days_left_out
        data_type: bigint
        description: Trading days that have no price row at all, and so no trade. They are not among n_days.
