models:
  - name: scenario_losses
    description: >-
      One row per scenario and exposure, with its stage and its loss if that scenario were certain. Money is in the
      book's currency.
    config:
      meta: {key: &key [scenario, exposure_id]}
    data_tests:
      - is_sound: {name: scenario_losses_is_sound, arguments: {key: *key}}
    columns:
      - {name: scenario, data_type: varchar, description: '{{ doc("scenario") }}'}
      - {name: exposure_id, data_type: varchar, description: '{{ doc("loan_exposure_id") }}'}
      - {name: firm_id, data_type: varchar, description: '{{ doc("firm_id") }}'}
      - {name: portfolio, data_type: varchar, description: '{{ doc("loan_portfolio") }}'}
      - name: weight
        data_type: double
        description: >-
          The scenario's probability. `base` has what the others leave.
      - name: pd_1y
        data_type: double
        description: >-
          The borrower's one-year probability in the scenario. Null if it has none.
      - {name: stage, data_type: integer, description: '{{ doc("loan_stage") }}'}
      - {name: stage_reason, data_type: varchar, description: '{{ doc("loan_stage_reason") }}'}
      - name: stage_loss
        data_type: double
        description: >-
          first_year_loss in stage 1, else lifetime_loss. Null like stage.
      - name: first_year_loss
        data_type: double
        description: >-
          The discounted loss from defaults in the next twelve months. Null like stage.
      - {name: lifetime_loss, data_type: double, description: 'That from defaults up to maturity. Null like stage.'}
