unit_tests:
  - name: the_first_agency_to_rate_enough_firms_stays_the_primary_one
    model: int_pd_agencies
    overrides: {vars: {unit_test_settings: {calibration.agency: "[]::varchar[]", pd.min_rated_firms: "2"}}}
    given:
      - input: ref('int_pd_calendar')
        rows: [{refit_date: 2021-01-01}, {refit_date: 2021-04-01}, {refit_date: 2021-07-01}]
      - input: ref('int_firms')
        rows:
          - {firm_id: a, first_date: 2020-01-06, currency: JPY}
          - {firm_id: b, first_date: 2020-01-06}
          - {firm_id: c, first_date: 2021-04-01, currency: USD}
      - input: ref('int_rating_actions')
        format: csv
        rows: |
          agency_key,agency,firm_id,date,notch
          lone,Lone,a,2020-01-01,9
          early,Early,a,2021-01-01,9
          early,Early,b,2021-03-31,9
          wide,Wide,a,2021-03-31,9
          wide,Wide,b,2021-04-01,9
          wide,Wide,c,2021-03-31,9
    expect:
      rows: [{agency: Early, currency: JPY, is_primary: true}]

  - name: a_firm_is_measured_against_last_months_peers_in_its_currency
    model: int_pd_benchmarks
    given:
      - input: ref('firm_panel')
        format: csv
        rows: |
          firm_id,date,currency,market_cap,close,total_liabilities,is_in_default
          a,2021-01-29,USD,10,1,5,false
          b,2021-01-29,USD,30,5,5,false
          failed,2021-01-29,USD,1,0.1,5,true
          yen,2021-01-29,JPY,9000,700,5,false
          a,2021-02-26,USD,99,99,5,false
      - input: ref('int_sampled_days')
        format: csv
        rows: |
          firm_id,date,month,is_month_end
          a,2021-01-29,2021-01-01,true
          b,2021-01-29,2021-01-01,true
          failed,2021-01-29,2021-01-01,true
          yen,2021-01-29,2021-01-01,true
          a,2021-02-26,2021-02-01,true
    expect:
      rows:
        - {currency: JPY, month: 2021-01-01, median_market_cap: null, median_close: null}
        - {currency: USD, month: 2021-01-01, median_market_cap: null, median_close: null}
        - {currency: USD, month: 2021-02-01, median_market_cap: 20, median_close: 3}

  - name: a_rise_is_measured_over_the_set_days_and_never_across_a_restart
    model: int_result_dates
    overrides: {vars: {unit_test_settings: {watchlist.rise_days: "91"}}}
    given:
      - input: ref('int_firms')
        format: csv
        rows: |
          firm_id,last_date,as_of_date
          old,2021-12-31,2021-12-31
          young,2021-12-24,2021-12-31
          late,2021-12-23,2021-12-31
          reused,2021-12-31,2021-12-31
      - input: ref('firm_pd')
        format: csv
        rows: |
          firm_id,date,pd_1y,is_in_default
          old,2021-09-30,0.1,false
          old,2021-10-01,0.1,false
          old,2021-10-02,0.1,false
          old,2021-12-31,0.2,false
          young,2021-12-01,0.2,false
          young,2021-12-24,0.2,false
          late,2021-12-23,0.2,false
          reused,2021-03-31,0.9,false
      - {input: ref('firm_panel'), rows: [{firm_id: reused, date: 2021-12-01, price_event: history_restart}]}
    expect:
      format: csv
      rows: |
        firm_id,date,date_before
        old,2021-12-31,2021-10-01
        young,2021-12-24,2021-12-01
        late,2021-12-23,2021-12-23
