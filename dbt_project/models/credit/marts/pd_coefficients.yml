models:
  - name: pd_coefficients
    description: >-
      One row per refit and input, with its weight in the log hazard: contribution = coefficient x (input held within
      the limits - centre).
    config:
      meta: {key: &key [refit_date, input]}
    data_tests:
      - is_sound:
          name: pd_coefficients_is_sound
          arguments:
            key: *key
            ties_out:
              cover_each_refit:
                total: sum(hash(refit_date, basis))
                where: input = 'intercept'
                to: ref('pd_refits')
    columns:
      - name: refit_date
        data_type: date
        description: '{{ doc("refit_date") }}'
      - name: input
        data_type: varchar
        description: "`intercept`, or the column of firm_pd that the coefficient applies to."
      - name: basis
        data_type: varchar
        description: >-
          `reference` or `hazard`.
      - name: trained_through
        data_type: date
        description: '{{ doc("trained_through") }}'
      - name: coefficient
        data_type: double
        description: >-
          Change in the log hazard per unit of the input. 0 if it was absent or constant, or pointed the wrong way.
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
      - name: part_of
        data_type: varchar
        description: The column of firm_pd, after `contribution_`, in which this input's contribution is counted.
      - name: if_missing
        data_type: double
        description: >-
          A missing input counts as centre + this x what distance_to_default, log_debt_ratio and log_volatility add to
          the reference's log hazard. Null for the intercept.
