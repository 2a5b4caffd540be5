models:
  - name: grade_cohorts
    description: One row per yearly cohort, with the test of all its grades together and the shift between them.
    config:
      meta: {key: &key [cohort_date]}
    data_tests:
      - is_sound:
          name: grade_cohorts_is_sound
          arguments:
            key: *key
    columns:
      - name: cohort_date
        data_type: date
        description: '{{ doc("cohort_date") }}'
      - name: n_firms
        data_type: bigint
        description: '{{ doc("cohort_firms") }}'
      - name: n_by_accounts
        data_type: bigint
        description: '{{ doc("cohort_by_accounts") }}'
      - name: n_defaults
        data_type: bigint
        description: '{{ doc("cohort_defaults") }}'
      - name: mean_pd
        data_type: double
        description: '{{ doc("cohort_mean_pd") }}'
      - name: default_rate
        data_type: double
        description: '{{ doc("cohort_default_rate") }}'
      - name: p_value
        data_type: double
        description: '{{ doc("jeffreys_p_value") }}'
      - name: verdict
        data_type: varchar
        description: '{{ doc("backtest_verdict") }}'
      - name: psi
        data_type: double
        description: Population stability index of the grades against the cohort before. Null for the first.
      - name: psi_by_chance
        data_type: double
        description: The mean index of two random samples of these sizes from one population. Null like psi.
      - name: stability
        data_type: varchar
        description: >-
          `stable` (psi under 0.1), `moved` (under 0.25) or `shifted`. `too_few` where psi_by_chance reaches 0.1 and
          psi is under three times that. Null like psi.
