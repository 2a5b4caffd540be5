models:
  - name: rating_thresholds
    description: >-
      One row per model, agency, method and grade but the worst, with the upper limit of the grade. For
      `multivariate` it is that of the agency's latest refit.
    config:
      meta: {key: &key [model, agency, method, grade]}
    data_tests:
      - is_sound: {name: rating_thresholds_is_sound, arguments: {key: *key}}
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: agency
        data_type: varchar
        description: The agency whose ratings or default rates set the scale; `built_in` where there are no ratings.
      - name: method
        data_type: varchar
        description: '{{ doc("method") }}'
      - name: grade
        data_type: integer
        description: The grade on the method's scale, 1 being the best.
      - name: rating
        data_type: varchar
        description: Its label.
      - name: threshold
        data_type: double
        description: >-
          Largest ln EDP of the grade, or for `multivariate` the largest score from rating_coefficients. A grade without
          observations shares its neighbour's, or at an end has an infinite one. Null if the fit failed.
      - name: std_error
        data_type: double
        description: >-
          Its standard error from the Hessian, which takes rows as independent and so is too small. Null if not
          fitted.
      - name: t_value
        data_type: double
        description: Threshold over standard error. Null like std_error.
      - name: edp_equivalent
        data_type: double
        description: exp(threshold). Above 1 if no EDP can reach the next grade. Null for `multivariate`.
      - name: n_obs
        data_type: bigint
        description: Rows of the fit. Null for `default_rate`.
      - name: status
        data_type: varchar
        description: "`ok`, or why the fit failed, such as `no_solution` for a single grade."
