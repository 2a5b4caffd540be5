models:
  - name: model_stability
    description: >-
      One row per model, `pd` included, with how much its EDP moves from one month end to the next, before default.
    config:
      meta: {key: &key [model]}
    data_tests:
      - is_sound: {name: model_stability_is_sound, arguments: {key: *key}}
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: n_changes
        data_type: bigint
        description: Pairs of consecutive month ends with a result.
      - name: mean_abs_change
        data_type: double
        description: Mean absolute change of the EDP.
      - name: rms_change
        data_type: double
        description: Root mean square of that change.
      - name: median_abs_log_change
        data_type: double
        description: Median absolute change of ln EDP.
      - name: warning_flip_rate
        data_type: double
        description: Share of the pairs in which the EDP crosses evaluation.warning_edp, either way.
