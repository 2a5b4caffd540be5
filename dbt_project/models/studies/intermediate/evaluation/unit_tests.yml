unit_tests:
  - name: a_default_counts_through_day_365_and_open_horizons_are_left_out
    model: int_outcomes
    overrides: {vars: {unit_test_settings: {horizon_years: "1", evaluation.censor: "true"}}}
    given:
      - input: ref('int_sampled_days')
        format: csv
        rows: |
          firm_id,date,is_in_default,next_default_date
          a,2021-02-28,false,2022-03-01
          a,2021-03-01,false,2022-03-01
          a,2021-06-30,false,2022-03-01
          a,2021-07-01,false,2022-03-01
          a,2022-03-01,true,
          b,2021-06-30,false,
      - input: ref('int_sample_dates')
        rows: [{outcomes_known_through: 2022-06-30}]
    expect:
      format: csv
      rows: |
        firm_id,date,has_defaulted
        a,2021-02-28,false
        a,2021-03-01,true
        a,2021-06-30,true
        b,2021-06-30,false

  - name: a_row_on_the_threshold_is_flagged_and_no_flag_is_a_hit_rate_of_one
    model: int_error_rates
    overrides: {vars: {unit_test_settings: {evaluation.thresholds: "[0.1, 0.5]::double[]"}}}
    given:
      - input: ref('int_scored_outcomes')
        format: csv
        rows: |
          half,is_common,edp,has_defaulted
          first_half,false,0.1,true
          first_half,false,0.0999,true
          first_half,false,0.2,false
          first_half,false,0,false
          first_half,false,0,false
    expect:
      format: csv
      rows: |
        period,threshold,n_flagged,hit_rate,type1_rate,type2_rate
        full,0.1,2,0.5,0.5,0.33333333333
        full,0.5,0,1,1,0
        first_half,0.1,2,0.5,0.5,0.33333333333
        first_half,0.5,0,1,1,0
