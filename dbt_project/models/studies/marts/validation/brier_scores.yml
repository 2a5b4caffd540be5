models:
  - name: brier_scores
    description: >-
      One row per model, variant, sample and period, with the squared error of the probabilities beside that of a
      constant.
    config:
      meta: {key: &key [model, variant, sample, period]}
    data_tests:
      - is_sound:
          name: brier_scores_is_sound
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
      - name: brier_score
        data_type: double
        description: Mean squared gap between the probability and the outcome, 1 or 0. Lower is better.
      - name: constant_brier_score
        data_type: double
        description: That of giving every row the observed default rate.
      - name: brier_skill
        data_type: double
        description: >-
          1 - brier_score / constant_brier_score: positive if the model beats the constant. Null if all rows end alike.
