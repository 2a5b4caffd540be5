models:
  - name: provision_change_versions
    description: >-
      The rows of provision_changes as each close worked them out, kept for good, with those that a later close
      replaced.
    config:
      tags: [closes]
      meta: {key: &key [closed_at, close_date, exposure_id, cause]}
    data_tests:
      - is_sound: {name: provision_change_versions_is_sound, arguments: {key: *key}}
    columns:
      - {name: close_date, data_type: date, description: '{{ doc("close_date") }}'}
      - {name: exposure_id, data_type: varchar, description: '{{ doc("loan_exposure_id") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("change_cause") }}'}
      - {name: amount, data_type: double, description: '{{ doc("change_amount") }}'}
      - {name: previous_close_date, data_type: date, description: '{{ doc("previous_close_date") }}'}
      - {name: firm_id, data_type: varchar, description: '{{ doc("firm_id") }}'}
      - {name: portfolio, data_type: varchar, description: '{{ doc("loan_portfolio") }}'}
      - {name: closed_at, data_type: timestamp, description: 'When the close that worked it out was made, in UTC.'}
