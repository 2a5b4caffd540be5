models:
  - name: implied_ratings
    description: >-
      One row per sampled firm-day with a result, model, agency and method, with the rating that the EDP implies.
      `multivariate` is listed under `merton`, for the agency of firm_pd, from its first fit on.
    config:
      meta: {key: &key [firm_id, date, model, agency, method]}
    data_tests:
      - is_sound:
          name: implied_ratings_is_sound
          arguments:
            key: *key
            holds:
              are_graded: grade between 1 and 11 and rating is not null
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
        description: The agency whose ratings or default rates set the scale; `built_in` where there are no ratings.
      - name: method
        data_type: varchar
        description: '{{ doc("method") }}'
      - name: month
        data_type: date
        description: '{{ doc("month") }}'
      - name: is_latest
        data_type: boolean
        description: '{{ doc("is_latest") }}'
      - name: grade
        data_type: integer
        description: The implied grade on the method's scale, 1 being the best.
      - name: rating
        data_type: varchar
        description: Its label. The best and the worst label also stand for all beyond them.
      - name: agency_grade
        data_type: integer
        description: The agency's rating in force, on the same scale. Null if there is none.
      - name: notch_gap
        data_type: integer
        description: Implied less agency grade, so that positive is worse. Null without an agency rating.
      - name: is_in_sample
        data_type: boolean
        description: Whether anything behind the grade was fitted on a period that holds this date. Never `multivariate`.
      - name: is_in_default
        data_type: boolean
        description: '{{ doc("is_in_default") }}'
