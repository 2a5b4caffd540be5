models:
  - name: grade_backtest
    description: One row per yearly cohort whose year has ended and grade, with the model's pd_1y against the defaults.
    config:
      meta: {key: &key [cohort_date, pd_grade]}
    data_tests:
      - is_sound:
          name: grade_backtest_is_sound
          arguments:
            key: *key
            ties_out:
              counts_each_firm_of_the_cohorts:
                total: sum(n_firms)
                to: ref('grade_cohorts')
                to_where: verdict <> 'open'
    columns:
      - name: cohort_date
        data_type: date
        description: '{{ doc("cohort_date") }}'
      - name: pd_grade
        data_type: integer
        description: The model's grade on that day; 1 is the safest. Overrides are left aside.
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
