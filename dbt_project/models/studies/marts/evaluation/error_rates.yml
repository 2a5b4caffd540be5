models:
  - name: error_rates
    description: >-
      One row per model, variant, sample, period and threshold, with the errors of flagging every row whose EDP is at
      least the threshold.
    config:
      meta: {key: &key [model, variant, sample, period, threshold]}
    data_tests:
      - is_sound:
          name: error_rates_is_sound
          arguments:
            key: *key
            holds:
              counts_are_nested: >-
                n_flagged_defaulted <= least(n_flagged, n_defaulted) and greatest(n_flagged, n_defaulted) <= n_obs
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: variant
        data_type: varchar
        description: '{{ doc("variant") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("sample") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: threshold
        data_type: double
        description: EDP from which a row is flagged, as a fraction.
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
      - name: n_defaulted
        data_type: bigint
        description: '{{ doc("n_defaulted") }}'
      - name: n_flagged
        data_type: bigint
        description: Rows flagged.
      - name: n_flagged_defaulted
        data_type: bigint
        description: Rows flagged that default within the horizon.
      - name: hit_rate
        data_type: double
        description: '{{ doc("hit_rate") }}'
      - name: type1_rate
        data_type: double
        description: '{{ doc("type1_rate") }}'
      - name: type2_rate
        data_type: double
        description: '{{ doc("type2_rate") }}'
