models:
  - name: downgrade_leads
    description: >-
      One row per agency downgrade, model and method, with how long before it the implied rating had fallen. A
      downgrade counts if it changes the grade on the method's scale.
    config:
      meta: {key: &key [firm_id, agency, downgrade_date, model, method]}
    data_tests:
      - is_sound:
          name: downgrade_leads_is_sound
          arguments:
            key: *key
            holds:
              lead_the_downgrade: lead_days is null or lead_days > 0
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: agency
        data_type: varchar
        description: '{{ doc("agency") }}'
      - name: downgrade_date
        data_type: date
        description: Day of the agency's downgrade.
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: method
        data_type: varchar
        description: '{{ doc("method") }}'
      - name: from_rating
        data_type: varchar
        description: The agency's rating before it.
      - name: to_rating
        data_type: varchar
        description: The agency's rating after it.
      - name: implied_downgrade_date
        data_type: date
        description: >-
          Start of the unbroken run, up to the downgrade, of implied grades worse than the old rating. Null if the
          model gave no warning.
      - name: lead_days
        data_type: integer
        description: Days from then to the downgrade. Null without a warning.
      - name: was_always_lower
        data_type: boolean
        description: Whether the implied rating was worse from its very first row, so that the lead may be only a bias.

unit_tests:
  - name: the_lead_starts_with_the_last_unbroken_run_below_the_old_rating
    model: downgrade_leads
    overrides: {vars: {unit_test_settings: {checks.price_age_days: "35"}}}
    given:
      - input: ref('agency_ratings')
        format: csv
        rows: |
          firm_id,agency,date,rating,class,expires_on
          a,x,2007-01-01,BBB,2,2012-01-01
          a,x,2008-03-01,BB,3,2013-03-01
          a,x,2008-04-01,BB-,3,2008-10-01
          a,x,2008-11-01,B,4,2013-11-01
      - input: ref('int_implied_changes')
        format: csv
        rows: |
          firm_id,agency,method,model,date,grade,last_date
          a,x,default_rate,early,2007-03-31,3,2008-12-31
          a,x,default_rate,early,2007-06-30,2,2008-12-31
          a,x,default_rate,early,2007-12-31,3,2008-12-31
          a,x,default_rate,early,2008-01-31,4,2008-12-31
          a,x,default_rate,late,2007-03-31,2,2008-12-31
          a,x,default_rate,late,2008-03-01,3,2008-12-31
    expect:
      rows:
        - {model: early, implied_downgrade_date: 2007-12-31, lead_days: 61}
        - {model: late, implied_downgrade_date: null, lead_days: null}
