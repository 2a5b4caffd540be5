models:
  - name: pd_factors
    description: >-
      One row per firm and driver, with what makes up today's level: typical_pd_1y times a firm's factors is its pd_1y. A
      firm in default, without debt or known by its rating alone has no rows.
    config:
      meta: {key: &key [firm_id, driver]}
    data_tests:
      - is_sound: {name: pd_factors_is_sound, arguments: {key: *key, holds: {is_positive: factor > 0}}}
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: driver
        data_type: varchar
        description: >-
          `share_price` and `volatility` (of listed firms), `liabilities`, `earnings` or `cash`.
      - name: factor
        data_type: double
        description: What it multiplies the probability of a plain firm by. Above 1 is worse.
      - name: figure
        data_type: double
        description: >-
          The price's change over a year; its volatility; liabilities over market cap, or over assets for a firm that is
          scored by its accounts; net income over liabilities; cash over liabilities. Null if it is unknown, and so
          estimated.
      - name: typical_figure
        data_type: double
        description: The plain firm's, which is a fixed yardstick.
      - name: typical_pd_1y
        data_type: double
        description: The plain firm's probability.
