models:
  - name: edp_drivers
    description: >-
      One row per firm with a solved row, with what moved Merton's EDP in the month up to its latest one. The EDPs are
      over horizon_years, without dividends or fat tails. The four parts are Shapley values and sum to the change.
    config:
      meta: {key: &key [firm_id]}
    data_tests:
      - is_sound:
          name: edp_drivers_is_sound
          arguments:
            key: *key
            holds:
              sum_to_the_change: >-
                status not in ('ok', 'no_debt') or abs(price + volatility + liabilities + rates - edp_change) < 1e-9
            ties_out:
              cover_each_solved_firm:
                total: sum(hash(firm_id))
                to: ref('int_result_dates')
                to_where: solved_date is not null
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date_before
        data_type: date
        description: The firm's last solved day at least a month earlier. Null if there is none.
      - name: date
        data_type: date
        description: The firm's latest solved day.
      - name: edp_before
        data_type: double
        description: The EDP on date_before. Null without that day.
      - name: edp
        data_type: double
        description: The EDP on date.
      - name: edp_change
        data_type: double
        description: edp less edp_before. Null without the earlier day.
      - name: price
        data_type: double
        description: The part of the change that comes from the market cap. Null unless the status is `ok` or `no_debt`.
      - name: volatility
        data_type: double
        description: >-
          The part of the change that comes from the equity's volatility. Null unless the status is `ok` or `no_debt`.
      - name: liabilities
        data_type: double
        description: >-
          The part of the change that comes from total liabilities. Null unless the status is `ok` or `no_debt`.
      - name: rates
        data_type: double
        description: >-
          The part of the change that comes from the risk-free rate. Null unless the status is `ok` or `no_debt`.
      - name: status
        data_type: varchar
        description: "`ok`; `no_debt` on both days; `short_history` without an earlier day; or why the split failed."
      - name: is_in_default
        data_type: boolean
        description: '{{ doc("is_in_default") }}'

unit_tests:
  - name: the_earlier_day_is_the_last_solved_one_a_full_month_back
    model: edp_drivers
    overrides: {vars: {unit_test_settings: {horizon_years: "1"}}}
    given:
      - input: ref('int_result_dates')
        rows: [{firm_id: a, solved_date: 2021-03-15}, {firm_id: new, solved_date: 2021-03-15}]
      - input: ref('firm_pd')
        format: csv
        rows: |
          firm_id,date,status
          a,2021-02-14,ok
          a,2021-02-15,ok
          a,2021-02-16,ok
          a,2021-03-15,ok
          a,2021-03-16,missing_input
          new,2021-02-16,ok
          new,2021-03-15,ok
      - input: ref('firm_panel')
        format: csv
        rows: |
          firm_id,date,market_cap,equity_vol,total_liabilities,risk_free_rate
          a,2021-02-15,3,0.8,10,0.05
          a,2021-03-15,3,0.8,10,0.05
          new,2021-03-15,3,0.8,10,0.05
    expect:
      rows:
        - {firm_id: a, date_before: 2021-02-15, date: 2021-03-15, price: 0, status: ok}
        - {firm_id: new, date_before: null, date: 2021-03-15, price: null, status: short_history}
