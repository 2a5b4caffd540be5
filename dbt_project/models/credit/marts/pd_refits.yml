models:
  - name: pd_refits
    description: One row per quarter with a price and for today's, with what its refit had to go on and what it chose.
    config:
      meta: {key: &key [refit_date]}
    data_tests:
      - is_sound:
          name: pd_refits_is_sound
          arguments:
            key: *key
            ties_out:
              cover_each_quarter:
                total: sum(hash(refit_date))
                to: ref('int_pd_calendar')
    columns:
      - name: refit_date
        data_type: date
        description: '{{ doc("refit_date") }}'
      - name: basis
        data_type: varchar
        description: >-
          `reference`, or `hazard` once a listed default has updated it.
      - name: trained_through
        data_type: date
        description: '{{ doc("trained_through") }}'
      - name: n_obs
        data_type: bigint
        description: Month ends that the update could follow for a day or more. 0 on the basis `reference`.
      - name: n_defaults
        data_type: bigint
        description: Firms with a listed default within a year of one of them.
      - name: months_observed
        data_type: integer
        description: Longest horizon that the reference model's data reach. pd_term_structure marks those beyond it.
      - name: agency
        data_type: varchar
        description: The agency that implied_rating is fitted to; `built_in` while none rates enough firms.
      - name: n_rated_firms
        data_type: bigint
        description: Firms with the chosen agency's rating at a solved month end in the last pd.rating_years.
      - name: rating_method
        data_type: varchar
        description: >-
          `multivariate` if that is enough for a fit, else `reference`.
