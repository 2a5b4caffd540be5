models:
  - name: pd_drivers
    description: >-
      One row per firm, span and driver, with its part of the move of firm_latest.pd_1y. The parts sum to the move, and
      depend on no order. A firm without a result so long ago has no rows for that span.
    config:
      meta: {key: &key [firm_id, months, driver]}
    data_tests:
      - is_sound: {name: pd_drivers_is_sound, arguments: {key: *key, holds: {is_known: isfinite(change)}}}
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: months
        data_type: integer
        description: The span, of 1, 3 or 12 months.
      - name: driver
        data_type: varchar
        description: >-
          `share_price`; `volatility`; `liabilities`, with the assets against them; `earnings`; `cash`; `other`
          (interest rates, a default or a cure); or `model` (a refit, or a change to scoring by the accounts).
      - name: change
        data_type: double
        description: The driver's part of pd_1y less pd_1y_before.
      - name: date_before
        data_type: date
        description: The firm's last result at least so many months before `date`.
      - name: date
        data_type: date
        description: The day of firm_latest.
      - name: pd_1y_before
        data_type: double
        description: The probability on date_before.
      - name: pd_1y
        data_type: double
        description: The latest probability.
      - name: figure_before
        data_type: double
        description: >-
          The close, the equity's volatility, total liabilities, net income or cash on date_before. The close is in
          today's shares where their number has changed by more than a fifth. Null if it is
          unknown, and for `other` and `model`.
      - name: figure
        data_type: double
        description: The same, as it is now.
      - name: second_figure_before
        data_type: double
        description: >-
          What else the driver stands for, on date_before: the price's change over a year, the last quarter's volatility,
          or total assets. Null if it is unknown, and for the other drivers.
      - name: second_figure
        data_type: double
        description: The same, as it is now.
