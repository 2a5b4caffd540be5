models:
  - name: portfolio_risk
    description: >-
      One row per portfolio, scenario and confidence, with the risk of losses from defaults within a year, and what the
      figures leave out.
    config:
      meta: {key: &key [portfolio, scenario, confidence]}
    data_tests:
      - is_sound: {name: portfolio_risk_is_sound, arguments: {key: *key}}
    columns:
      - name: portfolio
        data_type: varchar
        description: '{{ doc("portfolio") }}'
      - name: scenario
        data_type: varchar
        description: '{{ doc("scenario") }}'
      - name: confidence
        data_type: double
        description: '{{ doc("confidence") }}'
      - name: currency
        data_type: varchar
        description: '{{ doc("book_currency") }}'
      - name: expected_loss
        data_type: double
        description: >-
          Mean loss, computed exactly. It includes firms already in default. Null if no exposure has a result.
      - name: value_at_risk
        data_type: double
        description: >-
          The least loss that is exceeded with a chance of at most 1 - confidence. It includes the expected loss. Null
          like expected_loss.
      - name: expected_shortfall
        data_type: double
        description: Mean loss in the worst 1 - confidence of years. Null like expected_loss.
      - name: value_at_risk_std_error
        data_type: double
        description: >-
          Simulation error of value_at_risk; the true figure is almost surely within three of these. Null like it.
      - name: expected_shortfall_std_error
        data_type: double
        description: The same for expected_shortfall.
      - name: n_simulations
        data_type: bigint
        description: Simulated years. Null like expected_loss.
      - name: n_exposures
        data_type: bigint
        description: Exposures that the figures include, without those of amount 0.
      - name: amount
        data_type: double
        description: Their total.
      - name: n_left_out
        data_type: bigint
        description: Exposures without a result, which the figures leave out.
      - name: amount_left_out
        data_type: double
        description: Their total, as far as it is known.
      - name: n_without_amount
        data_type: bigint
        description: >-
          Those of them whose amount is negative, missing or not convertible, and so is not in amount_left_out.
      - name: amount_defaulted
        data_type: double
        description: The part of amount that is in stage 3.
      - name: expected_loss_performing
        data_type: double
        description: The part of expected_loss from stages 1 and 2, which is all that a scenario moves. Null like it.
      - name: expected_loss_defaulted
        data_type: double
        description: Its part from stage 3. It is certain, so the value at risk and the shortfall include it too.
