unit_tests:
  - name: an_edp_equal_to_a_class_rate_is_in_that_class
    model: int_implied_by_default_rate
    given:
      - input: ref('int_class_rates')
        format: csv
        rows: |
          agency,class,class_rating,default_rate
          x,1,A,0.0001
          x,2,BBB,0.0031
          x,3,CCC,0.19
      - input: ref('int_sampled_edp')
        format: csv
        rows: |
          firm_id,edp
          no_debt,0
          at,0.0031
          above,0.00311
          certain,1
          unsolved,
      - {input: ref('int_sampled_ratings'), rows: []}
    expect:
      format: csv
      rows: |
        firm_id,grade,rating
        no_debt,1,A
        at,2,BBB
        above,3,CCC
        certain,3,CCC
