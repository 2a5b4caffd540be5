models:
  - name: edp_changes
    description: One row per firm and model with a result on either of two dates, with its EDP and rank on both.
    config:
      meta: {key: &key [firm_id, model]}
    data_tests:
      - is_sound: {name: edp_changes_is_sound, arguments: {key: *key}}
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: from_date
        data_type: date
        description: >-
          The earlier date, evaluation.compare_from. A firm's last row within checks.price_age_days before it is used.
      - name: to_date
        data_type: date
        description: The later date, evaluation.compare_to, treated alike.
      - name: from_edp
        data_type: double
        description: EDP on the earlier date. Null without a result, or in default.
      - name: to_edp
        data_type: double
        description: EDP on the later date. Null without a result, or in default.
      - name: edp_change
        data_type: double
        description: Later less earlier. Null without both.
      - name: from_rank
        data_type: integer
        description: Rank on the earlier date, 1 being the riskiest. Null like from_edp.
      - name: to_rank
        data_type: integer
        description: Rank on the later date. Null like to_edp.
      - name: has_defaulted
        data_type: boolean
        description: Whether the firm is in default at any time from the earlier date to the later.
