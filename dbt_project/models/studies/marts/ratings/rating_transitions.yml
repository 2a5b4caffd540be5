models:
  - name: rating_transitions
    description: >-
      One row per cell of a transition matrix. Each from_rating's probabilities sum to 1; default absorbs and
      withdrawn and expired ratings are censored.
    config:
      meta: {key: &key [agency, model, rating_method, method, horizon_years, from_rating, to_rating]}
    data_tests:
      - is_sound:
          name: rating_transitions_is_sound
          arguments:
            key: *key
            holds:
              are_probabilities: probability between 0 and 1 + 1e-9
    columns:
      - name: agency
        data_type: varchar
        description: The agency whose ratings or default rates set the scale; `built_in` where there is none.
      - name: model
        data_type: varchar
        description: The model behind implied ratings, `pd` for the master scale, or `agency` for the agency's own.
      - name: rating_method
        data_type: varchar
        description: The method of implied ratings, `pd_grade`, or `agency` for its own, by letter or declared grade.
      - name: method
        data_type: varchar
        description: "The estimator: `cohort`, `duration` or `aalen_johansen`."
      - name: horizon_years
        data_type: integer
        description: Whole years from the start.
      - name: from_rating
        data_type: varchar
        description: Rating at the start. Default is `D`, or on a declared scale its default grades.
      - name: to_rating
        data_type: varchar
        description: Rating at the horizon, named likewise.
      - name: from_position
        data_type: integer
        description: Sort key of from_rating, best first.
      - name: to_position
        data_type: integer
        description: Sort key of to_rating, best first.
      - name: n_obs
        data_type: bigint
        description: "What the whole from_rating row rests on: month-end starts for `cohort`, else stays in the rating."
      - name: probability
        data_type: double
        description: Probability of the move.
      - name: probability_lower
        data_type: double
        description: Lower end of its interval at transitions.confidence, with firms as the independent units.
      - name: probability_upper
        data_type: double
        description: Upper end of that interval.
      - name: is_extrapolated
        data_type: boolean
        description: Whether the horizon is longer than the observed history.
      - name: is_from_default
        data_type: boolean
        description: Whether from_rating is default.
      - name: is_to_default
        data_type: boolean
        description: Whether to_rating is default, so that the probability is from_rating's default rate.
