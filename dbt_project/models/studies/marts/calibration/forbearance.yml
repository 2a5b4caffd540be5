models:
  - name: forbearance
    description: >-
      One row per model, agency, segment and period, with the rho that brings ln EDP closest to the agency's ln
      default rates.
    config:
      meta: {key: &key [model, agency, grouping, segment, period]}
    data_tests:
      - is_sound:
          name: forbearance_is_sound
          arguments:
            key: *key
            holds:
              rho_is_in_range: rho > 0 and rho <= 1 and sse >= 0
            ties_out:
              counts_each_observation:
                total: sum(n_obs)
                where: grouping = 'industry_size' and period = 'full'
                to: ref('int_rho_observations')
                to_total: count(*)
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: agency
        data_type: varchar
        description: '{{ doc("agency") }}'
      - name: grouping
        data_type: varchar
        description: '{{ doc("grouping") }}'
      - name: segment
        data_type: varchar
        description: '{{ doc("segment") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: rho
        data_type: double
        description: The share of the default point below which assets are taken to mean default, in (0, 1].
      - name: sse
        data_type: double
        description: '{{ doc("sse") }}'
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
      - name: is_at_bound
        data_type: boolean
        description: Whether rho is at an end of its range, so that the data ask for more than rho can give.
      - name: split_date
        data_type: date
        description: >-
          Last day of this model's first half: calibration.split_date, else the middle of its own rated results.
