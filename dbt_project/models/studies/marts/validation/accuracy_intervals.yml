models:
  - name: accuracy_intervals
    description: >-
      One row per model, sample and period, with the accuracy ratio of the raw scores and its uncertainty, from a
      jackknife that leaves out whole firms.
    config:
      meta: {key: &key [model, sample, period]}
    data_tests:
      - is_sound:
          name: accuracy_intervals_is_sound
          arguments:
            key: *key
            ties_out:
              cover_each_accuracy_ratio:
                total: sum(hash(model, sample, period, n_obs))
                to: ref('discrimination')
                to_where: variant = 'raw'
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("scored_model") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("sample") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
      - name: n_firms
        data_type: bigint
        description: Firms that the rows belong to.
      - name: n_defaulted_firms
        data_type: bigint
        description: '{{ doc("n_defaulted_firms") }}'
      - name: accuracy_ratio
        data_type: double
        description: '{{ doc("accuracy_ratio") }}'
      - name: std_error
        data_type: double
        description: Standard error of the ratio. Null unless two firms defaulted and two survived.
      - name: lower
        data_type: double
        description: >-
          Lower end of the interval at pd.confidence. Null without a standard error, or if the ranking is perfect.
      - name: upper
        data_type: double
        description: Its upper end. Null like lower.
