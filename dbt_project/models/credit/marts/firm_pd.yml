models:
  - name: firm_pd
    description: >-
      One row per panel row, and per statement of a firm without prices, with the calibrated probability of default
      within a year and what makes it up. It rests on nothing that was unknown on its date.
    config:
      meta: {key: [firm_id, date]}
    data_tests:
      - is_sound:
          name: firm_pd_is_sound
          arguments:
            holds:
              has_a_figure_or_a_reason: >-
                if(status in ('ok', 'no_debt'), pd_1y > 0 and pd_1y <= 1 and implied_rating is not null and pd_grade is
                not null, status is not null and pd_1y is null) and (trained_through is null or trained_through < date)
            ties_out:
              has_each_day:
                total: sum(hash(firm_id, date))
                to: ref('int_pd_days')
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("date") }}'
      - name: pd_1y
        data_type: double
        description: '{{ doc("pd_1y") }}'
      - name: implied_rating
        data_type: varchar
        description: '{{ doc("implied_rating") }}'
      - name: basis
        data_type: varchar
        description: '{{ doc("basis") }}'
      - name: trained_through
        data_type: date
        description: '{{ doc("trained_through") }}'
      - name: status
        data_type: varchar
        description: >-
          `ok`; `no_debt` (the floor applies); or why Merton's model, and so this row, has no result: `missing_input`,
          `stale_input`, `short_history`, `invalid_input` or `not_converged`.
      - name: is_in_default
        data_type: boolean
        description: '{{ doc("is_in_default") }}'
      - name: refit_date
        data_type: date
        description: '{{ doc("refit_date") }}'
      - name: rating_method
        data_type: varchar
        description: >-
          What implied_rating is fitted to: `multivariate` (your ratings) or `reference` (the reference model's). Null
          in default or without a result.
      - name: agency
        data_type: varchar
        description: >-
          The agency whose ratings implied_rating is fitted to; `built_in` for the reference. Null like rating_method.
      - name: edp_1y
        data_type: double
        description: '{{ doc("edp_1y") }}'
      - name: distance_to_default
        data_type: double
        description: Merton's distance over one year. Null unless the status is `ok` and there is a price.
      - name: leverage
        data_type: double
        description: Total liabilities over market cap plus total liabilities. Null without a result.
      - name: log_volatility
        data_type: double
        description: ln of the panel's year_vol. Null without a result.
      - name: past_return
        data_type: double
        description: The panel's year_drift, the annualised mean log return unless one is supplied. Null if unknown.
      - name: profitability
        data_type: double
        description: A year's net income over market cap plus total liabilities. Null if unknown.
      - name: cash_ratio
        data_type: double
        description: Cash over market cap plus total liabilities. Null if unknown.
      - name: relative_size
        data_type: double
        description: ln of market cap over the previous month's median in the same currency. Null if there is none.
      - name: price_level
        data_type: double
        description: >-
          ln of the close over the previous month's median in the same currency, at most 0. Null if there is none.
      - name: log_spread
        data_type: double
        description: ln of the bond spread, taken as at least one basis point. Null without a spread.
      - name: log_hazard
        data_type: double
        description: >-
          ln of the annual hazard, and the sum of the contributions. Within its floor and cap, pd_1y is 1 -
          exp(-exp(log_hazard)). Null unless the basis is `reference` or `hazard`.
      - name: contribution_distance_to_default
        data_type: double
        description: >-
          What distance_to_default adds to log_hazard, against the reference's average firm. Null like log_hazard.
      - name: contribution_leverage
        data_type: double
        description: >-
          What log_debt_ratio adds to log_hazard, against the reference's average firm. Null like log_hazard.
      - name: contribution_log_volatility
        data_type: double
        description: >-
          What log_volatility and log_recent_volatility add to log_hazard, against the reference's average firm. Null
          like log_hazard.
      - name: contribution_past_return
        data_type: double
        description: >-
          What past_return and drawdown add to log_hazard, against the reference's average firm. Null like log_hazard.
      - name: contribution_profitability
        data_type: double
        description: >-
          What earnings and equity_burn add to log_hazard, against the reference's average firm. Null like log_hazard.
      - name: contribution_cash_ratio
        data_type: double
        description: >-
          What cash_cover and cash_burn add to log_hazard, against the reference's average firm. Null like log_hazard.
      - name: contribution_relative_size
        data_type: double
        description: 0, as pd_1y does not read relative_size. Null like log_hazard.
      - name: contribution_price_level
        data_type: double
        description: 0, as pd_1y does not read price_level. Null like log_hazard.
      - name: contribution_log_spread
        data_type: double
        description: 0, as pd_1y does not read log_spread. Null like log_hazard.
      - name: contribution_intercept
        data_type: double
        description: The log hazard of the reference's average firm. Null like log_hazard.
      - name: pd_grade
        data_type: integer
        description: '{{ doc("pd_grade") }}'
      - name: implied_notch
        data_type: integer
        description: implied_rating as a number, from 1 (AAA) to 21 (C). Null in default or without a result.
      - name: log_debt_ratio
        data_type: double
        description: ln of total liabilities over market cap. Null without a result.
      - name: log_recent_volatility
        data_type: double
        description: ln of the panel's recent_vol, or of year_vol without one. Null without a result.
      - name: drawdown
        data_type: double
        description: ln of the price over its high of the last year. Null if unknown.
      - name: earnings
        data_type: double
        description: >-
          The root of a year's profit over total liabilities, or minus the root of a loss over the loss plus market cap
          (without one, plus net assets and cash). Null if unknown.
      - name: cash_cover
        data_type: double
        description: Cash over cash plus total liabilities. Null if unknown.
      - name: cash_burn
        data_type: double
        description: A year's loss over the loss plus cash; 0 with a profit. Null if unknown.
      - name: equity_burn
        data_type: double
        description: >-
          A year's loss over the loss plus net assets; 0 with a profit, 1 with no net assets. Null if unknown.
      - name: log_market_cap
        data_type: double
        description: ln of market cap, which only the implied rating reads. Null without a result.
      - name: dividend_cover
        data_type: double
        description: >-
          A year's dividends over those plus 0.3% of total liabilities, which only the implied rating reads. Null if unknown.
      - name: log_book_value
        data_type: double
        description: >-
          ln of net assets plus cash plus ten years' profit, and of a twentieth of market cap at least. Only the
          implied rating reads it. Null without a result.
      - name: book_leverage
        data_type: double
        description: Total liabilities over total assets, at most 1. Null if unknown.
      - name: per_usd
        data_type: double
        description: >-
          Units of the firm's currency per US dollar, by which the reference's rating reads size. Null if unknown.
