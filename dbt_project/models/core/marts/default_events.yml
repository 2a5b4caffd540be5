models:
  - name: default_events
    description: >-
      One row per firm and day of a default, from the defaults input or a rating of D or SD. Those that were over
      by a firm's first price are in data_issues instead.
    config:
      meta: {key: &key [firm_id, date]}
    data_tests:
      - is_sound:
          name: default_events_is_sound
          arguments:
            key: *key
            ties_out:
              start_each_default:
                total: count(*)
                where: is_first
                to: ref('int_default_spells')
                to_total: count(distinct firm_id)
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: Day of the default.
      - name: kind
        data_type: varchar
        description: As the input gives it, or `rating`. Null if it gives none.
      - name: is_first
        data_type: boolean
        description: Whether it is the firm's first.
      - name: cured_on
        data_type: date
        description: The day it ended, by the input's cured_on or by a live rating after D. Null if it has not.
