models:
  - name: overrides
    description: One row per probability that an analyst has set. The final figure follows it; no fit does.
    config:
      meta: {key: &key [firm_id, date]}
    data_tests:
      - is_sound: {name: overrides_is_sound, arguments: {key: *key}}
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: Day from which it holds.
      - name: pd_1y
        data_type: double
        description: The analyst's one-year probability, as a fraction.
      - name: reason
        data_type: varchar
        description: Why it was set. Null if the input gives none.
      - name: expires_on
        data_type: date
        description: First day on which it no longer holds. Null if it holds until it is replaced.
      - name: status
        data_type: varchar
        description: "`in_force`, `expired`, `replaced`, `future_date` or `invalid_input`."
      - name: model_pd_1y
        data_type: double
        description: The model's latest probability for the firm. Null without a result.
      - name: model_pd_1y_on_date
        data_type: double
        description: The model's last probability by the override's own date. Null if it had none.
      - name: approved_by
        data_type: varchar
        description: Who approved it. Null if the input does not say.
