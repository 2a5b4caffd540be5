models:
  - name: closed_loss_versions
    description: >-
      One row per close and exposure, kept for good. Unlike closed_losses it also holds the closes that were replaced.
    config:
      tags: [closes]
      meta: {key: &key [closed_at, exposure_id]}
    data_tests:
      - is_sound: {name: closed_loss_versions_is_sound, arguments: {key: *key}}
    columns:
      - {name: close_date, data_type: date, description: '{{ doc("close_date") }}'}
      - {name: exposure_id, data_type: varchar, description: '{{ doc("loan_exposure_id") }}'}
      - {name: firm_id, data_type: varchar, description: '{{ doc("firm_id") }}'}
      - {name: portfolio, data_type: varchar, description: '{{ doc("loan_portfolio") }}'}
      - {name: date, data_type: date, description: '{{ doc("loan_date") }}'}
      - {name: currency, data_type: varchar, description: '{{ doc("book_currency") }}'}
      - {name: amount, data_type: double, description: '{{ doc("loan_amount") }}'}
      - {name: pd_1y, data_type: double, description: '{{ doc("loan_pd_1y") }}'}
      - {name: lgd, data_type: double, description: '{{ doc("loan_lgd") }}'}
      - {name: expected_loss_1y, data_type: double, description: '{{ doc("loan_expected_loss_1y") }}'}
      - {name: lifetime_expected_loss, data_type: double, description: '{{ doc("loan_lifetime_expected_loss") }}'}
      - {name: stage, data_type: integer, description: '{{ doc("loan_stage") }}'}
      - {name: stage_loss, data_type: double, description: '{{ doc("loan_stage_loss") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("loan_status") }}'}
      - {name: pd_source, data_type: varchar, description: '{{ doc("loan_pd_source") }}'}
      - {name: model_pd_1y, data_type: double, description: '{{ doc("loan_model_pd_1y") }}'}
      - {name: override_reason, data_type: varchar, description: '{{ doc("loan_override_reason") }}'}
      - {name: origination_date, data_type: date, description: '{{ doc("loan_origination_date") }}'}
      - {name: origination_pd_1y, data_type: double, description: '{{ doc("loan_origination_pd_1y") }}'}
      - {name: years_to_maturity, data_type: double, description: '{{ doc("loan_years_to_maturity") }}'}
      - {name: interest_rate, data_type: double, description: '{{ doc("loan_interest_rate") }}'}
      - {name: stated_currency, data_type: varchar, description: '{{ doc("loan_stated_currency") }}'}
      - {name: stated_amount, data_type: double, description: '{{ doc("loan_stated_amount") }}'}
      - {name: assumed, data_type: varchar, description: '{{ doc("loan_assumed") }}'}
      - {name: stage_reason, data_type: varchar, description: '{{ doc("loan_stage_reason") }}'}
      - {name: exposure_at_default, data_type: double, description: '{{ doc("loan_exposure_at_default") }}'}
      - {name: collateral_value, data_type: double, description: '{{ doc("loan_collateral_value") }}'}
      - {name: loss_at_default, data_type: double, description: '{{ doc("loan_loss_at_default") }}'}
      - {name: risk_weight, data_type: double, description: '{{ doc("loan_risk_weight") }}'}
      - {name: weighted_pd_1y, data_type: double, description: '{{ doc("loan_weighted_pd_1y") }}'}
      - {name: repayment, data_type: varchar, description: '{{ doc("loan_repayment") }}'}
      - {name: days_past_due, data_type: double, description: '{{ doc("loan_days_past_due") }}'}
      - {name: fx_rate, data_type: double, description: '{{ doc("loan_fx_rate") }}'}
      - {name: basis, data_type: varchar, description: '{{ doc("loan_basis") }}'}
      - {name: is_carried, data_type: boolean, description: '{{ doc("loan_is_carried") }}'}
      - {name: closed_at, data_type: timestamp, description: '{{ doc("closed_at") }}'}
      - name: figures
        data_type: json
        description: >-
          The borrower's figures behind model_pd_1y, for a later model to score. Null without a share price or accounts.
