models:
  - name: calibration_by_year
    description: One row per model, variant, sample, period and year, with predicted against observed defaults.
    config:
      meta: {key: &key [model, variant, sample, period, year]}
    data_tests:
      - is_sound:
          name: calibration_by_year_is_sound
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
      - name: year
        data_type: integer
        description: Calendar year of the rows' dates, not of the defaults.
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
