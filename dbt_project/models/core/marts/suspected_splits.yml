models:
  - name: suspected_splits
    description: >-
      One row per firm and day on which the close moves as at a split that is neither recorded nor proved. None is
      applied. A build also writes them to suspected_splits.csv, to check and load.
    config:
      meta: {key: &key [firm_id, date]}
    data_tests:
      - is_sound: {name: suspected_splits_is_sound, arguments: {key: *key}}
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: Day of the jump, which would be the ex-date.
      - name: ratio
        data_type: double
        description: New shares per old share, rounded to a ratio that splits have.
