models:
  - name: calibration_by_bucket
    description: >-
      One row per model, variant, sample, period and band of evaluation.bands that holds a row, with predicted against
      observed defaults.
    config:
      meta: {key: &key [model, variant, sample, period, bucket]}
    data_tests:
      - is_sound:
          name: calibration_by_bucket_is_sound
          arguments:
            key: *key
            ties_out:
              counts_each_scored_row:
                total: sum(n_obs)
                to: ref('discrimination')
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("scored_model") }}'
      - name: variant
        data_type: varchar
        description: '{{ doc("variant") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("sample") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: bucket
        data_type: integer
        description: The band's number, from 1 for the safest.
      - name: from_edp
        data_type: double
        description: Lowest probability in the band.
      - name: to_edp
        data_type: double
        description: Where the next band starts. The last band includes 1.
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
      - name: n_defaulted
        data_type: bigint
        description: '{{ doc("n_defaulted") }}'
      - name: mean_edp
        data_type: double
        description: '{{ doc("mean_edp") }}'
      - name: default_rate
        data_type: double
        description: '{{ doc("observed_default_rate") }}'
