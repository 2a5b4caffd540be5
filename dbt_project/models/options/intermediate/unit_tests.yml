unit_tests:
  # With the spread of 1.25% and the price of 96 from the test of int_bond_spreads, r(0.5) = 1.1%, r(1) = 1.2%:
  #   debt that bears the spread = 200 + 500 x 0.96 + 100 = 780;  payables = 300 exp(-0.0055) = 298.354529193
  #   A = 1000 + 780 + 298.354529193;  B_T = 780 exp(0.0245) + 300 exp(0.0065) = 799.346021064 + 301.956351254
  - name: iwata_equations_6_and_8
    model: int_market_balances
    overrides: {vars: {unit_test_settings: {horizon_years: "1", rates.payables_years: "0.5"}}}
    given:
      - input: ref('int_model_inputs')
        rows:
          - has_spread_history: true
            market_cap: 1000
            total_liabilities: 1100
            short_term_debt: 200
            other_current_liabilities: 300
            long_term_bonds: 500
            other_long_term_liabilities: 100
            bond_spread: 0.0125
            bond_price: 96
            payables_rate: 0.011
            risk_free_rate: 0.012
    expect:
      rows:
        - {risky_debt: 780, asset_value: 2078.354529193, default_point: 1101.302372317, problem: null}

  - name: each_bad_input_names_its_status
    model: int_model_inputs
    given:
      - input: ref('firm_panel')
        format: csv
        rows: |
          firm_id,close,market_cap,total_liabilities,is_statement_stale,risk_free_rate,is_curve_stale,equity_vol
          sound,1,1,0,false,-0.001,false,0.3
          zero_price,0,0,1,false,0,true,
          negative_debt,1,1,-1,false,,,0
          no_statement,1,1,,,0,false,0.3
          stale,1,1,1,true,0,false,0.3
    expect:
      format: csv
      rows: |
        firm_id,balance_problem,rate_problem,vol_problem
        sound,,,
        zero_price,invalid_input,stale_input,short_history
        negative_debt,invalid_input,missing_input,invalid_input
        no_statement,missing_input,,
        stale,stale_input,,

  - name: kmv_adds_the_debt_due_next_or_half_of_the_rest
    model: int_edp_kmv
    overrides: {vars: {unit_test_settings: {horizon_years: "1", structural.kmv_long_term_share: "0.5"}}}
    given:
      - input: ref('int_changed_inputs')
        format: csv
        rows: |
          firm_id,market_cap,equity_vol,risk_free_rate,total_liabilities,current_liabilities,debt_due_next
          half,50,0.4,0.01,100,40,
          next,50,0.4,0.01,100,40,5
          unknown,50,0.4,0.01,100,,5
          too_much,50,0.4,0.01,100,120,
    expect:
      format: csv
      rows: |
        firm_id,default_point,status
        half,70,ok
        next,45,ok
        unknown,,missing_input
        too_much,110,invalid_input

  # Slope of E on E + B: (10 x 40 + 20 x 30) / (40^2 + 30^2) = 0.4.
  - name: miyoshi_takes_the_slope_of_the_peers_of_a_changed_firm
    model: int_peer_ratios
    overrides: {vars: {unit_test_settings: {models: "['miyoshi']", build.is_union: "false"}}}
    given:
      - input: ref('int_model_inputs')
        format: csv
        rows: |
          date,peers,market_cap,total_liabilities,balance_problem
          2020-01-06,x,10,30,
          2020-01-06,x,20,10,
          2020-01-06,x,20,99,stale_input
          2020-01-06,y,20,10,
      - input: ref('int_changed_days')
        rows: [{date: 2020-01-06, peers: x}]
    expect:
      rows:
        - {peers: x, equity_ratio: 0.4, n_firms: 2, largest_weight: 0.64}
