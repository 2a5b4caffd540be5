models:
  - name: paired_error_rates
    description: >-
      One row per ordered pair of models, period and target, with the errors of the first model's raw EDP on the rows
      that both scored. The row with the two swapped has the other's.
    config:
      meta: {key: &key [model, other_model, period, criterion, target]}
    data_tests:
      - is_sound: {name: paired_error_rates_is_sound, arguments: {key: *key}}
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("scored_model") }}'
      - name: other_model
        data_type: varchar
        description: The model that it is compared with.
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: criterion
        data_type: varchar
        description: "What the target fixes: the `threshold`, or the highest `type1_rate` allowed."
      - name: target
        data_type: double
        description: One of evaluation.thresholds or of evaluation.type1_targets.
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
      - name: n_defaulted
        data_type: bigint
        description: '{{ doc("n_defaulted") }}'
      - name: threshold
        data_type: double
        description: EDP from which a row is flagged, as a fraction.
      - name: hit_rate
        data_type: double
        description: '{{ doc("hit_rate") }}'
      - name: type1_rate
        data_type: double
        description: '{{ doc("type1_rate") }}'
      - name: type2_rate
        data_type: double
        description: '{{ doc("type2_rate") }}'
