models:
  - name: provision_changes
    description: >-
      One row per closed day, exposure and cause of a change in its provision since the close before. They sum to that
      change. The earliest close has none.
    config:
      tags: [closes]
      meta: {key: &key [close_date, exposure_id, cause]}
    data_tests:
      - is_sound: {name: provision_changes_is_sound, arguments: {key: *key}}
    columns:
      - {name: close_date, data_type: date, description: '{{ doc("close_date") }}'}
      - {name: exposure_id, data_type: varchar, description: '{{ doc("loan_exposure_id") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("change_cause") }}'}
      - {name: amount, data_type: double, description: '{{ doc("change_amount") }}'}
      - {name: previous_close_date, data_type: date, description: '{{ doc("previous_close_date") }}'}
      - {name: firm_id, data_type: varchar, description: '{{ doc("firm_id") }}'}
      - {name: portfolio, data_type: varchar, description: '{{ doc("loan_portfolio") }}'}
