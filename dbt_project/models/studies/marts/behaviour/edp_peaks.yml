models:
  - name: edp_peaks
    description: One row per firm and model with a result before default, with its peak EDP and its first warning.
    config:
      meta: {key: &key [firm_id, model]}
    data_tests:
      - is_sound:
          name: edp_peaks_is_sound
          arguments:
            key: *key
            holds:
              warn_before_default: lead_days is null or lead_days > 0
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: peak_edp
        data_type: double
        description: Highest daily EDP before default.
      - name: peak_date
        data_type: date
        description: First day of that peak.
      - name: first_warning_date
        data_type: date
        description: First day with an EDP of at least evaluation.warning_edp, before default. Null if there is none.
      - name: was_warned_from_start
        data_type: boolean
        description: >-
          Whether that is the firm's first result, so that the true lead may be longer. Null without a warning.
      - name: default_date
        data_type: date
        description: '{{ doc("default_date") }}'
      - name: lead_days
        data_type: integer
        description: Days from the first warning to the default. Null without both.

unit_tests:
  - name: the_first_warning_is_at_the_threshold_and_rows_in_default_do_not_count
    model: edp_peaks
    overrides: {vars: {unit_test_settings: {evaluation.warning_edp: "0.1::double"}}}
    given:
      - input: ref('firm_edp')
        format: csv
        rows: |
          firm_id,model,date,edp,log_edp
          a,m,1997-10-29,0.0999,-2.304
          a,m,1997-10-30,0.1,-2.303
          a,m,1997-11-13,0.2,-1.6
          a,m,1997-11-14,0.2,-1.6
          a,m,1997-11-17,0.9,-0.1
      - input: ref('int_default_spells')
        rows: [{firm_id: a, default_date: 1997-11-17}]
    expect:
      rows:
        - {peak_edp: 0.2, peak_date: 1997-11-13, first_warning_date: 1997-10-30, lead_days: 18}
