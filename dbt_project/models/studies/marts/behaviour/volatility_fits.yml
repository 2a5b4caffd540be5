models:
  - name: volatility_fits
    description: >-
      One row per firm, with how often its volatility model could not be fitted. Empty for `historical` and `ewma`,
      which fit nothing.
    config:
      meta: {key: &key [firm_id]}
    data_tests:
      - is_sound:
          name: volatility_fits_is_sound
          arguments:
            key: *key
            holds:
              fail_no_more_than_tried: n_failed <= n_fits
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: method
        data_type: varchar
        description: The setting volatility.method.
      - name: n_fits
        data_type: bigint
        description: Fits tried.
      - name: n_failed
        data_type: bigint
        description: Those that did not converge or ended on a constraint.
      - name: n_not_converged
        data_type: bigint
        description: Those that did not converge.
      - name: n_at_constraint
        data_type: bigint
        description: Those that ended on a constraint.
      - name: failure_rate
        data_type: double
        description: Failed over tried. Null if none was tried.
      - name: n_days
        data_type: bigint
        description: Rows with an estimated volatility.
      - name: n_fallback_days
        data_type: bigint
        description: Those that fell back to historical volatility.
