unit_tests:
  - name: the_month_end_is_picked_before_defaults_are_dropped
    model: int_sampled_days
    overrides:
      vars:
        unit_test_settings:
          {evaluation.frequency: "'monthly'", checks.illiquid_share: "0.2", volatility.window: "250"}
    given:
      - {input: ref('int_firms'), rows: [{last_date: 2099-12-31}]}
      - input: ref('firm_panel')
        format: csv
        rows: |
          firm_id,date,is_in_default,days_without_trade
          a,2021-01-28,false,0
          a,2021-01-29,false,49
          a,2021-02-10,false,0
          a,2021-02-11,true,50
      - input: ref('int_default_spells')
        rows: [{firm_id: a, default_date: 2021-02-11}, {firm_id: a, default_date: 2022-05-01}]
    expect:
      format: csv
      rows: |
        date,is_latest,is_in_default,is_illiquid,next_default_date
        2021-01-29,false,false,false,2021-02-11
        2021-02-11,true,true,true,2022-05-01

  # 1 - (1 - 0.02)^2 = 0.0396, and from the built-in 1.05%, 1 - (1 - 0.0105)^2 = 0.02088975.
  - name: supplied_rates_come_first_and_one_year_rates_are_compounded
    model: int_default_rates
    overrides: {vars: {unit_test_settings: {horizon_years: "2"}}}
    given:
      - input: ref('rating_notches')
        format: csv
        rows: |
          notch,sp_rating,letter_rating,default_rate_pct
          6,A,A,0.01
          9,BBB,BBB,0.07
          10,BBB-,BBB,0.31
          12,BB,BB,1.05
      - input: ref('int_rating_actions')
        rows: [{agency_key: built_in, notch: 6}]
      - {input: ref('int_own_grades'), rows: []}
      - input: ref('int_rating_symbols')
        rows: [{symbol: A, notch: 6}, {symbol: BBB, notch: 9}]
      - input: ref('stg_default_rates')
        format: csv
        rows: |
          agency_key,symbol,horizon_years,default_rate,is_usable
          built_in,A,1,0.001,true
          built_in,A,2,0.005,true
          built_in,BBB,1,0.02,true
    expect:
      format: csv
      rows: |
        notch,default_rate,default_rate_source
        6,0.005,supplied
        9,0.0396,supplied
        10,0.0396,supplied
        12,0.02088975,built_in
