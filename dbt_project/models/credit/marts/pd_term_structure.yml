models:
  - name: pd_term_structure
    description: >-
      One row per horizon and sampled firm-day, or statement of an unlisted firm, that has a pd_1y, with the probability
      of default by then. firm_pd's status says why a day has none.
    config:
      meta: {key: &key [firm_id, date, horizon_months]}
    data_tests:
      - is_sound:
          name: pd_term_structure_is_sound
          arguments:
            key: *key
            holds:
              holds_probabilities: cumulative_pd between 0 and 1
            ties_out:
              passes_through_pd_1y:
                total: sum(hash(firm_id, date, cumulative_pd))
                where: horizon_months = 12 and firm_id in (select firm_id from store.intermediate.int_sampled_pd)
                to: ref('int_sampled_pd')
                to_total: sum(hash(firm_id, date, pd_1y))
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("date") }}'
      - name: horizon_months
        data_type: integer
        description: "Months ahead: 1, 3, 6, 12, 24, 36, 48 or 60."
      - name: month
        data_type: date
        description: '{{ doc("month") }}'
      - name: is_latest
        data_type: boolean
        description: '{{ doc("is_latest") }}'
      - name: cumulative_pd
        data_type: double
        description: >-
          Probability of default within the horizon, as a fraction. It never falls with the horizon, and is pd_1y at 12
          months.
      - name: is_extrapolated
        data_type: boolean
        description: >-
          Whether the horizon goes past what the reference model observed, so that it rests on an assumed hazard.
      - name: basis
        data_type: varchar
        description: '{{ doc("basis") }}'
      - name: is_in_default
        data_type: boolean
        description: '{{ doc("is_in_default") }}'
