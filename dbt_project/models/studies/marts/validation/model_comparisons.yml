models:
  - name: model_comparisons
    description: >-
      One row per ordered pair of models and period, with the difference in their accuracy ratios on the rows that
      both scored. The jackknife leaves the same firm out of both.
    config:
      meta: {key: &key [model, other_model, period]}
    data_tests:
      - is_sound: {name: model_comparisons_is_sound, arguments: {key: *key}}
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
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
      - name: n_defaulted_firms
        data_type: bigint
        description: '{{ doc("n_defaulted_firms") }}'
      - name: accuracy_ratio
        data_type: double
        description: '{{ doc("accuracy_ratio") }}'
      - name: other_accuracy_ratio
        data_type: double
        description: That of the other model. Null like accuracy_ratio.
      - name: difference
        data_type: double
        description: accuracy_ratio less other_accuracy_ratio, so that positive favours `model`. Null like them.
      - name: std_error
        data_type: double
        description: Standard error of the difference. Null unless two firms defaulted and two survived.
      - name: lower
        data_type: double
        description: Lower end of the interval at pd.confidence. Null without a standard error.
      - name: upper
        data_type: double
        description: Its upper end. Null like lower.
      - name: p_value
        data_type: double
        description: >-
          Two-sided chance of so large a difference between equally good models, not corrected for the number of pairs.
          Null if the standard error is null or 0.
