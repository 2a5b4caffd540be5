models:
  - name: override_outcomes
    description: One row per override that has taken effect, with the model's figure and what the next year brought.
    config:
      meta: {key: &key [firm_id, date]}
    data_tests:
      - is_sound:
          name: override_outcomes_is_sound
          arguments:
            key: *key
            ties_out:
              has_each_override:
                total: count(*)
                to: ref('overrides')
                to_where: status not in ('invalid_input', 'future_date')
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: Day of the override.
      - name: direction
        data_type: varchar
        description: "`raised`, `lowered` or `unchanged`, against the model. Null if the model had no figure."
      - name: pd_1y
        data_type: double
        description: The analyst's one-year probability, as a fraction.
      - name: model_pd_1y_on_date
        data_type: double
        description: The model's last probability by that day. Null if it had none.
      - name: model_pd_1y_year_later
        data_type: double
        description: The model's at the month end a year on. Null without one, and after a default.
      - name: outcome
        data_type: varchar
        description: >-
          `defaulted` or `survived` within a year, `open` until that year has ended, `no_defaults_known` without a
          list of defaults, or `in_default` if the firm already was.
      - name: default_date
        data_type: date
        description: Day of a default within the year, even an open one. Null if there is none.
      - name: is_counted
        data_type: boolean
        description: >-
          Whether to count it when adding up both probabilities against the defaults. It has a known outcome and a
          model's figure, and no counted override of the firm lies in the year before.
