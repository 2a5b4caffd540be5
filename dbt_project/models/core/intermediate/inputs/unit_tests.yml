unit_tests:
  - name: a_restatement_counts_from_its_own_date_and_never_displaces_a_newer_period
    model: int_statements_in_force
    overrides: {vars: {unit_test_settings: {statements.max_age_months: "18", statements.hold_income: "true"}}}
    given:
      - input: ref('stg_statements')
        format: csv
        rows: |
          firm_id,period_end,available_on,total_liabilities
          a,2020-03-31,2020-05-15,100
          a,2020-03-31,2020-07-01,110
          a,2020-06-30,2020-08-15,120
          a,2020-03-31,2020-08-15,130
          a,2020-03-31,2020-09-01,140
    expect:
      format: csv
      rows: |
        available_on,total_liabilities,fresh_through
        2020-05-15,100,2021-09-30
        2020-07-01,110,2021-09-30
        2020-08-15,120,2021-12-31

  - name: missing_buckets_are_assumed_and_flagged
    model: int_statements_in_force
    overrides: {vars: {unit_test_settings: {statements.max_age_months: "18", statements.hold_income: "true"}}}
    given:
      - input: ref('stg_statements')
        format: csv
        rows: |
          firm_id,period_end,available_on,total_liabilities,current_liabilities,short_term_debt,long_term_bonds
          whole,2020-03-31,2020-05-15,100,40,10,25
          no_current,2020-03-31,2020-05-15,100,,10,25
          total_only,2020-03-31,2020-05-15,100,,,
    expect:
      format: csv
      rows: |
        firm_id,short_term_debt,other_current_liabilities,long_term_bonds,other_long_term_liabilities,is_bucket_split_assumed
        whole,10,30,25,35,false
        no_current,10,0,25,65,true
        total_only,0,0,0,100,true

  - name: cash_and_the_split_of_liabilities_hold_until_their_statement_is_stale
    model: int_statements_in_force
    overrides: {vars: {unit_test_settings: {statements.max_age_months: "18", statements.hold_income: "true"}}}
    given:
      - input: ref('stg_statements')
        format: csv
        rows: |
          firm_id,period_end,available_on,total_liabilities,current_liabilities,short_term_debt,long_term_bonds,cash,currency
          a,2019-12-31,2020-02-15,90,,,,,JPY
          a,2020-03-31,2020-06-25,100,40,10,25,7,JPY
          a,2020-06-30,2020-08-10,200,,,,,JPY
          a,2020-09-30,2020-11-10,100,,,,0,JPY
          a,2021-06-30,2021-09-30,100,,,,,JPY
          a,2021-09-30,2021-10-01,100,,,,,JPY
          a,2021-12-31,2022-02-10,1,,,,,USD
    expect:
      format: csv
      rows: |
        available_on,current_liabilities,short_term_debt,long_term_bonds,cash,is_bucket_split_assumed
        2020-02-15,,0,0,,true
        2020-06-25,40,10,25,7,false
        2020-08-10,80,20,50,7,true
        2020-11-10,40,10,25,0,true
        2021-09-30,40,10,25,0,true
        2021-10-01,,0,0,0,true
        2022-02-10,,0,0,,true

  - name: a_share_count_includes_the_splits_up_to_its_own_date
    model: int_share_counts
    overrides: {vars: {unit_test_settings: {statements.max_age_months: "18", prices.check_splits: "true"}}}
    given:
      - input: ref('stg_statements')
        format: csv
        rows: |
          firm_id,period_end,available_on,shares_date,shares_outstanding
          a,2020-03-31,2020-05-15,2020-06-09,100
          a,2020-06-30,2020-08-15,2020-06-10,200
          a,2020-09-30,2020-11-15,2020-09-30,0
      - input: ref('int_split_factors')
        rows:
          - {firm_id: a, valid_from: 2000-01-01, valid_before: 2020-06-10, share_factor: 1}
          - {firm_id: a, valid_from: 2020-06-10, valid_before: infinity, share_factor: 2}
    expect:
      format: csv
      rows: |
        known_on,shares_outstanding,share_factor
        2020-06-09,100,1
        2020-08-15,200,2

  - name: a_split_adjusted_close_is_put_back_as_it_was_traded
    model: int_prices
    overrides: {vars: {unit_test_settings: {prices.carry_forward: "false", prices.infer_dividends: "true"}}}
    given:
      - input: ref('stg_prices')
        format: csv
        rows: |
          firm_id,date,close,split_adjusted_through
          a,2020-06-09,50,2020-12-31
          a,2020-06-10,51,2020-12-31
          a,2020-06-08,98,
      - {input: ref('int_price_conversions'), rows: []}
      - input: ref('int_split_factors')
        rows:
          - {firm_id: a, valid_from: 2000-01-01, valid_before: 2020-06-10, split_factor: 1}
          - {firm_id: a, valid_from: 2020-06-10, valid_before: 2021-03-01, split_factor: 2}
          - {firm_id: a, valid_from: 2021-03-01, valid_before: infinity, split_factor: 10}
    expect:
      format: csv
      rows: |
        date,close
        2020-06-08,98
        2020-06-09,100
        2020-06-10,51
