unit_tests:
  - name: a_band_starts_on_its_limit_and_the_last_holds_certainty
    model: int_calibration_cells
    overrides: {vars: {unit_test_settings: {evaluation.bands: "[0.5, 0.1]::double[]"}}}
    given:
      - input: ref('int_scored_outcomes')
        format: csv
        rows: |
          date,half,is_common,edp,has_defaulted
          2021-01-29,first_half,false,0,false
          2021-01-29,first_half,false,0.099,false
          2021-01-29,first_half,false,0.1,true
          2021-01-29,first_half,false,1,false
    expect:
      format: csv
      rows: |
        period,bucket,n_obs,n_defaulted,squared_error
        full,1,2,0,0.009801
        full,2,1,1,0.81
        full,3,1,0,1
        first_half,1,2,0,0.009801
        first_half,2,1,1,0.81
        first_half,3,1,0,1
