unit_tests:
  # The curve is 1% + 0.2% a year. Bond a has 2 years left and a spread of 2.4 - 1.4 = 1.0%; bond b has 5 and
  # 4.0 - 2.0 = 2.0%; bond c matures within a year of the period end. So the spread is (300 x 1 + 100 x 2) / 400
  # = 1.25% and the price (300 x 98 + 100 x 90) / 400 = 96. The case goes on in the tests of int_market_balances.
  - name: iwata_equation_7_on_three_bonds_and_a_sloped_curve
    model: int_bond_spreads
    overrides: &bond_settings
      vars:
        unit_test_settings: {bonds.max_age_days: "1", bonds.min_years: "1", bonds.max_years: "10"}
    given:
      - input: ref('int_bond_quotes')
        format: csv
        rows: |
          bond_id,firm_id,date,maturity_date,face_amount,yield,price,is_usable
          a,f,2021-06-01,2023-06-01,300,0.024,98,true
          b,f,2021-06-01,2026-05-31,100,0.040,90,true
          c,f,2021-06-01,2022-03-30,900,0.090,50,true
      - &changed
        input: ref('int_changed_firms')
        rows: [{firm_id: f, from_date: 2021-01-01}]
      - &firms
        input: ref('int_firms')
        rows: [{firm_id: f, currency: JPY}]
      - &curve
        input: ref('int_curves')
        format: sql
        rows: |
          select 'JPY' as currency, date '2021-06-01' as date, date '2021-07-06' as fresh_through,
              [0.5, 1, 10]::double[] as tenors, [0.011, 0.012, 0.03]::double[] as yields
      - &statement
        input: ref('int_statements_in_force')
        rows: [{firm_id: f, period_end: 2021-03-31, available_on: 2021-05-31}]
    expect:
      format: csv
      rows: |
        date,n_bonds,spread,price,is_weight_assumed
        2021-06-01,2,0.0125,96,false
        2021-06-02,2,0.0125,96,false

  - name: bonds_with_exactly_one_and_ten_years_count_and_weigh_equally_without_amounts
    model: int_bond_spreads
    overrides: *bond_settings
    given:
      - input: ref('int_bond_quotes')
        format: csv
        rows: |
          bond_id,firm_id,date,maturity_date,face_amount,yield,price,is_usable
          one,f,2021-06-01,2022-03-31,300,0.02,100,true
          ten,f,2021-06-01,2031-03-31,,0.04,80,true
          over,f,2021-06-01,2031-04-01,100,0.04,10,true
      - *changed
      - *firms
      - *curve
      - *statement
    expect:
      format: csv
      rows: |
        date,n_bonds,price,is_weight_assumed
        2021-06-01,2,90,true
        2021-06-02,2,90,true
