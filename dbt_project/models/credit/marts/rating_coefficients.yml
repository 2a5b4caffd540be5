models:
  - name: rating_coefficients
    description: >-
      One row per refit, agency and input, with its weight in the score of the `multivariate` rating, which is the sum
      of coefficient x (input held within the limits - centre). A unit is a notch, and higher is worse.
    config:
      meta: {key: &key [refit_date, agency, input]}
    data_tests:
      - is_sound:
          name: rating_coefficients_is_sound
          arguments:
            key: *key
            ties_out:
              cover_each_fit:
                total: count(*)
                to: ref('int_agency_fits')
                to_total: sum(greatest(len(terms) - 1, 0))
    columns:
      - name: refit_date
        data_type: date
        description: '{{ doc("refit_date") }}'
      - name: agency
        data_type: varchar
        description: '{{ doc("agency") }}'
      - name: input
        data_type: varchar
        description: The column of firm_pd that the coefficient applies to.
      - name: coefficient
        data_type: double
        description: Change in the score per unit of the input. 0 if it was absent or constant.
      - name: coefficient_per_sd
        data_type: double
        description: '{{ doc("coefficient_per_sd") }}'
      - name: centre
        data_type: double
        description: '{{ doc("centre") }}'
      - name: lower_limit
        data_type: double
        description: '{{ doc("lower_limit") }}'
      - name: upper_limit
        data_type: double
        description: '{{ doc("upper_limit") }}'
