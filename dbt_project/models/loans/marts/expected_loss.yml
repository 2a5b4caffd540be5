models:
  - name: expected_loss
    description: >-
      One row per exposure, with its expected losses and its IFRS 9 stage. Money is in `currency`, the same on every
      row. It supports an accounting figure and is not one.
    config:
      meta: {key: &key [exposure_id]}
    data_tests:
      - is_sound:
          name: expected_loss_is_sound
          arguments:
            key: *key
            holds:
              is_there_unless_a_status_says_why: >-
                if(status = 'ok', least(expected_loss_1y, lifetime_expected_loss) >= 0 and (expected_loss_1y +
                lifetime_expected_loss + stage_loss + stage) is not null, status is not null and
                coalesce(expected_loss_1y, lifetime_expected_loss, stage) is null)
            ties_out:
              has_every_exposure:
                total: count(distinct exposure_id)
                to: ref('stg_exposures')
    columns:
      - name: exposure_id
        data_type: varchar
        description: The exposure's identifier, as text.
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: portfolio
        data_type: varchar
        description: As loaded; `unassigned` where only others have one, and `all` if none has.
      - name: date
        data_type: date
        description: Date of the exposure's row that is used.
      - name: currency
        data_type: varchar
        description: '{{ doc("book_currency") }}'
      - name: amount
        data_type: double
        description: Exposure at default, converted to `currency`. Null without an amount or an exchange rate.
      - name: pd_1y
        data_type: double
        description: The one-year probability that is used; see pd_source. Null if the firm has none.
      - name: lgd
        data_type: double
        description: Loss given default, as a fraction.
      - name: expected_loss_1y
        data_type: double
        description: amount x lgd x pd_1y, for a whole year and not discounted. Null unless the status is `ok`.
      - name: lifetime_expected_loss
        data_type: double
        description: Expected loss up to maturity, discounted at interest_rate. Null like expected_loss_1y.
      - name: stage
        data_type: integer
        description: 3 in default, 2 if pd_1y has risen enough since origination, else 1. Null like expected_loss_1y.
      - name: stage_loss
        data_type: double
        description: >-
          The lifetime loss in stages 2 and 3, and its part from the next twelve months in stage 1. Null like
          expected_loss_1y.
      - name: status
        data_type: varchar
        description: >-
          `ok`, or why there is no loss: `invalid_input`, `missing_input`, `missing_fx_rate`, `unknown_firm`, `matured`,
          `future_date`, or the firm's own status.
      - name: pd_source
        data_type: varchar
        description: "`model`, `override` or `default`. Null without a probability."
      - name: model_pd_1y
        data_type: double
        description: The model's probability, whether or not it is used. Null without a result, or in default.
      - name: override_reason
        data_type: varchar
        description: The reason of the override in force. Null without one.
      - name: origination_date
        data_type: date
        description: As loaded, else the date of the exposure's first row.
      - name: origination_pd_1y
        data_type: double
        description: >-
          The one-year probability on that day, by today's model or an override. Null if the firm never had one.
      - name: years_to_maturity
        data_type: double
        description: From the book's date. Negative once it has matured.
      - name: interest_rate
        data_type: double
        description: The annual rate at which the lifetime loss is discounted, as a fraction.
      - name: stated_currency
        data_type: varchar
        description: The exposure's currency, else its firm's. Null if neither is stated.
      - name: stated_amount
        data_type: double
        description: The amount as loaded, in stated_currency.
      - name: assumed
        data_type: varchar
        description: >-
          Which of lgd, maturity, interest_rate, origination_date and origination_pd were not known. Null if all were.
