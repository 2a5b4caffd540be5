models:
  - name: agency_ratings
    description: One row per firm, agency and rating action. An action holds until the agency's next, or until it expires.
    config:
      meta: {key: &key [firm_id, agency, date]}
    data_tests:
      - is_sound:
          name: agency_ratings_is_sound
          arguments:
            key: *key
            holds:
              rated_have_a_rate: notch is null or default_rate between 0 and 1
            ties_out:
              have_each_understood_action:
                total: sum(hash(firm_id, date))
                to: ref('int_rating_actions')
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: agency
        data_type: varchar
        description: '{{ doc("agency") }}'
      - name: date
        data_type: date
        description: Day of the action.
      - name: rating
        data_type: varchar
        description: The bare symbol, without watch marks and outlooks, or the grade as its scale declares it.
      - name: action
        data_type: varchar
        description: "`rated`, `default` or `withdrawn`."
      - name: notch
        data_type: integer
        description: Place on the long-term scale, from 1 (AAA) to 21 (C). Null unless rated on that scale.
      - name: grade
        data_type: integer
        description: >-
          The rating on the scale of 11 grades, from 1 (AA- and above) to 11 (B+ and below). Null like notch.
      - name: class
        data_type: integer
        description: >-
          The rating on the scale of five classes, from 1 (A- and above) to 5 (CCC+ and below). Null like notch.
      - name: default_rate
        data_type: double
        description: >-
          Default rate of the rating over the horizon, as a fraction. Null unless rated, and for a lender's own grade
          unless it is supplied.
      - name: default_rate_source
        data_type: varchar
        description: "`supplied` or `built_in`. Null like default_rate."
      - name: expires_on
        data_type: date
        description: >-
          First day on which the rating no longer counts unless the agency has acted again: ratings.max_age_months
          after its date. Null unless rated.
      - name: rank
        data_type: integer
        description: "Order on the agency's scale, best first: the notch, or the place of the declared rank. Null unless rated."
      - name: default_rate_1y
        data_type: double
        description: Default rate of the rating over one year. Null like default_rate.
