models:
  - name: risk_contributions
    description: >-
      One row per portfolio, scenario, confidence and firm, with the firm's parts of the figures in portfolio_risk. They
      sum to those figures.
    config:
      meta: {key: &key [portfolio, scenario, confidence, firm_id]}
    data_tests:
      - is_sound: {name: risk_contributions_is_sound, arguments: {key: *key}}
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
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: amount
        data_type: double
        description: The portfolio's exposures to the firm that have a result, in the book's currency.
      - name: pd_1y
        data_type: double
        description: The firm's probability in the scenario.
      - name: expected_loss
        data_type: double
        description: Its expected loss.
      - name: value_at_risk
        data_type: double
        description: Its mean loss in the years close to the value at risk, scaled to that total. Noisier than the next.
      - name: expected_shortfall
        data_type: double
        description: Its mean loss in the worst 1 - confidence of years.
