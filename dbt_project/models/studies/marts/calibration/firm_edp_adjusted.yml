models:
  - name: firm_edp_adjusted
    description: One row per sampled firm-day, model and calibration agency, with the EDP after forbearance.
    config:
      meta: {key: &key [firm_id, date, model, agency]}
    data_tests:
      - is_sound:
          name: firm_edp_adjusted_is_sound
          arguments:
            key: *key
            holds:
              only_lowers_the_edp: edp_adjusted is null or edp_adjusted <= edp * (1 + 1e-9)
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("date") }}'
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: agency
        data_type: varchar
        description: '{{ doc("agency") }}'
      - name: month
        data_type: date
        description: '{{ doc("month") }}'
      - name: is_latest
        data_type: boolean
        description: '{{ doc("is_latest") }}'
      - name: grouping
        data_type: varchar
        description: Grouping of the rho that is applied. Null without a rho.
      - name: segment
        data_type: varchar
        description: Its segment. Null without a rho.
      - name: rho
        data_type: double
        description: The rho that is applied. Null for `spread`, and if none could be fitted.
      - name: edp
        data_type: double
        description: '{{ doc("edp") }}'
      - name: edp_adjusted
        data_type: double
        description: The EDP with the default point times rho. Null without a result or a fitted rho.
      - name: log_edp_adjusted
        data_type: double
        description: Its natural log.
      - name: agency_rating
        data_type: varchar
        description: The agency's rating in force. Null if there is none.
      - name: agency_grade
        data_type: integer
        description: That rating on the scale of 11 grades, 1 being the best. Null if there is none.
      - name: agency_default_rate
        data_type: double
        description: Default rate of that rating over the horizon. Null if there is none.
      - name: is_in_sample
        data_type: boolean
        description: Whether the date is in the period that rho was fitted on.
      - name: is_in_default
        data_type: boolean
        description: '{{ doc("is_in_default") }}'
      - name: status
        data_type: varchar
        description: '{{ doc("status") }}'
      - name: caution
        data_type: varchar
        description: "`rho_overshoots` if rho cuts an EDP of 0.1% or more a thousandfold; else that of firm_edp."

unit_tests:
  - name: rho_comes_from_the_finest_segment_with_enough_rows
    model: firm_edp_adjusted
    overrides:
      vars:
        unit_test_settings:
          horizon_years: "1"
          calibration.apply_groupings: "['industry', 'all']"
          calibration.apply_period: "'first_half'"
          calibration.min_rows: "30"
          structural.distribution: "'normal'"
          structural.degrees_of_freedom: "4"
    given:
      - input: ref('int_sampled_edp')
        format: csv
        rows: |
          firm_id,date,model,distance_to_default,asset_vol,asset_drift,edp
          a,2020-01-31,merton,0,0.69314718055995,0,0.5
          b,2020-01-31,merton,0,0.69314718055995,0,0.5
      - {input: ref('int_model_samples'), rows: [{model: merton, split_date: 2020-01-30}]}
      - {input: ref('int_sample_dates'), rows: [{split_date: 2020-01-31}]}
      - input: ref('int_sampled_ratings')
        rows: [{firm_id: a, date: 2020-01-31, agency: x}, {firm_id: b, date: 2020-01-31, agency: x}]
      - input: ref('int_day_cells')
        rows: [{firm_id: a, date: 2020-01-31, cell: 1}, {firm_id: b, date: 2020-01-31, cell: 2}]
      - input: ref('int_cell_segments')
        format: csv
        rows: |
          cell,grouping,segment
          1,industry,steel
          2,industry,ships
          1,all,all
          2,all,all
      - input: ref('forbearance')
        format: csv
        rows: |
          model,agency,grouping,segment,period,n_obs,rho
          merton,x,industry,steel,first_half,30,0.5
          merton,x,industry,ships,first_half,29,0.5
          merton,x,industry,ships,full,99,0.5
          merton,x,all,all,first_half,59,0.25
    # Each halving of rho adds ln 2 / ln 2 = 1 to the distance: N(-1) and N(-2).
    expect:
      rows:
        - {firm_id: a, segment: steel, rho: 0.5, edp_adjusted: 0.15865525393, is_in_sample: false}
        - {firm_id: b, segment: all, rho: 0.25, edp_adjusted: 0.022750131948, is_in_sample: false}
