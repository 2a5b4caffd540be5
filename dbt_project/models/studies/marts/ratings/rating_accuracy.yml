models:
  - name: rating_accuracy
    description: >-
      One row per model, agency, method, period and tolerance, with how often the implied rating is that close to the
      agency's.
    config:
      meta: {key: &key [model, agency, method, period, within_notches]}
    data_tests:
      - is_sound:
          name: rating_accuracy_is_sound
          arguments:
            key: *key
            holds:
              are_shares: share between 0 and 1 and constant_share between 0 and 1
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: agency
        data_type: varchar
        description: '{{ doc("agency") }}'
      - name: method
        data_type: varchar
        description: '{{ doc("method") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: within_notches
        data_type: integer
        description: "The tolerance in grades of the method's scale: 0, 1 or 2."
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
      - name: share
        data_type: double
        description: Share of the rated rows, before default, within it.
      - name: constant_share
        data_type: double
        description: The same share for the best single grade given to every firm, chosen with hindsight.
      - name: constant_grade
        data_type: integer
        description: That grade.
