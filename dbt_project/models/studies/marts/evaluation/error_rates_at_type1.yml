models:
  - name: error_rates_at_type1
    description: >-
      One row per model, variant, sample, period and type 1 target, with the highest threshold that meets the target.
    config:
      meta: {key: &key [model, variant, sample, period, type1_target]}
    data_tests:
      - is_sound:
          name: error_rates_at_type1_is_sound
          arguments:
            key: *key
            holds:
              meets_its_target: type1_rate <= type1_target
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
      - name: type1_target
        data_type: double
        description: Largest share of the defaulted rows that may go unflagged.
      - name: threshold
        data_type: double
        description: The highest EDP threshold that meets it.
      - name: type1_rate
        data_type: double
        description: '{{ doc("type1_rate") }}'
      - name: type2_rate
        data_type: double
        description: '{{ doc("type2_rate") }}'
      - name: hit_rate
        data_type: double
        description: '{{ doc("hit_rate") }}'
