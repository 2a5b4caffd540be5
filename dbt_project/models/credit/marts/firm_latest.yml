models:
  - name: firm_latest
    description: >-
      One row per firm, with its latest figures: all that a first dashboard needs, with no join.
    config:
      meta: {key: &key [firm_id]}
    data_tests:
      - is_sound:
          name: firm_latest_is_sound
          arguments:
            key: *key
            holds:
              has_a_figure_or_a_reason: (status in ('ok', 'no_debt')) = (pd_1y is not null)
            ties_out:
              has_each_firm:
                total: sum(hash(firm_id))
                to: ref('firms')
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: name
        data_type: varchar
        description: The firm's name. Null if not given.
      - name: industry
        data_type: varchar
        description: '{{ doc("industry") }}'
      - name: date
        data_type: date
        description: The firm's last price date. Without prices, the day from which its statement or rating counts.
      - name: status
        data_type: varchar
        description: >-
          `ok` or `no_debt` if it has a pd_1y, be it carried. Else why it has none: the status of its last row in firm_pd,
          or `missing_input`.
      - name: pd_1y
        data_type: double
        description: '{{ doc("pd_1y") }}'
      - name: pd_grade
        data_type: integer
        description: '{{ doc("pd_grade") }}'
      - name: implied_rating
        data_type: varchar
        description: '{{ doc("implied_rating") }}'
      - name: agency_rating
        data_type: varchar
        description: '{{ doc("agency_rating") }}'
      - name: edp_1y
        data_type: double
        description: '{{ doc("edp_1y") }}'
      - name: watchlist_rank
        data_type: integer
        description: The firm's rank on the watchlist. Null if it is not on it.
      - name: cautions
        data_type: varchar
        description: '{{ doc("cautions") }}'
      - name: watchlist_reasons
        data_type: varchar
        description: Why it is on the watchlist. Null if it is not.
      - name: date_before
        data_type: date
        description: '{{ doc("date_before") }}'
      - name: pd_1y_before
        data_type: double
        description: pd_1y on date_before. Null in default or without a result.
      - name: basis
        data_type: varchar
        description: '{{ doc("basis") }}'
      - name: trained_through
        data_type: date
        description: '{{ doc("trained_through") }}'
      - name: agency
        data_type: varchar
        description: The agency that gave agency_rating. Null like it.
      - name: agency_rating_date
        data_type: date
        description: '{{ doc("agency_rating_date") }}'
      - name: notch_gap
        data_type: integer
        description: '{{ doc("notches_from_agency") }}'
      - name: distance_to_default
        data_type: double
        description: Merton's distance over one year. Null without debt or without a result.
      - name: currency
        data_type: varchar
        description: '{{ doc("currency") }}'
      - name: market_cap
        data_type: double
        description: In the firm's currency. Null if unknown.
      - name: total_liabilities
        data_type: double
        description: From the statement in force. Null before the first.
      - name: equity_vol
        data_type: double
        description: Annual volatility of the equity. Null for a short history.
      - name: statement_period_end
        data_type: date
        description: Balance date of the statement in force. Null before the first.
      - name: is_current
        data_type: boolean
        description: >-
          Whether its last price is within checks.price_age_days of as_of_date. Without prices, whether its statement or
          rating is still in force.
      - name: is_in_default
        data_type: boolean
        description: Whether the firm is in default on as_of_date.
      - name: as_of_date
        data_type: date
        description: As in build_info.
      - name: final_pd_1y
        data_type: double
        description: >-
          The probability to act on: 1 in default, else an override in force, else pd_1y. Null without any.
      - name: final_grade
        data_type: integer
        description: Its band on the master scale, like pd_grade.
      - name: pd_source
        data_type: varchar
        description: "{{ doc('final_source') }}"
      - name: is_carried
        data_type: boolean
        description: >-
          Whether today's inputs give no result, so that pd_1y is the worse of the last one and that of the accounts.
          The cautions say why.
      - name: reason_codes
        data_type: json
        description: "{{ doc('sentence_codes') }}"
      - name: caution_codes
        data_type: json
        description: "{{ doc('sentence_codes') }}"
