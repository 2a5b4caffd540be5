models:
  - name: firm_edp
    description: >-
      One row per panel row and model, with the solved assets and the default probability. A model that needs a spread
      has rows from the firm's first spread on.
    config:
      meta: {key: [firm_id, date, model], is_sharded: true}
    data_tests:
      - is_sound:
          name: firm_edp_is_sound
          arguments:
            holds:
              results_match_status: >-
                case when status = 'ok' then edp between 0 and 1 and log_edp <= 0 when status = 'no_debt' then edp = 0
                when status in ('missing_input', 'stale_input', 'short_history', 'invalid_input', 'no_solution',
                'not_converged') then edp is null and log_edp is null end
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("date") }}'
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: asset_value
        data_type: double
        description: Market value of the assets, in the firm's currency. Null without a result, and for `spread`.
      - name: asset_vol
        data_type: double
        description: Annual volatility of the assets. Null like asset_value.
      - name: asset_drift
        data_type: double
        description: Annual drift of the assets in the distance, after dividends. Null like asset_value.
      - name: debt_value
        data_type: double
        description: "Market value of the debt: asset value less market cap. Null like asset_value."
      - name: default_point
        data_type: double
        description: The debt that assets must cover at the horizon. Null like asset_value.
      - name: distance_to_default
        data_type: double
        description: >-
          Standard deviations by which ln assets are expected to exceed the default point. Null like asset_value, and
          with no debt.
      - name: edp
        data_type: double
        description: '{{ doc("edp") }}'
      - name: log_edp
        data_type: double
        description: "Natural log of the EDP, exact where the EDP underflows: rank by it. Minus infinity with no debt."
      - name: status
        data_type: varchar
        description: '{{ doc("status") }}'
      - name: asset_vol_std_error
        data_type: double
        description: Standard error of asset_vol. Null but for `duan_mle`.
      - name: asset_drift_std_error
        data_type: double
        description: Standard error of asset_drift. Null but for `duan_mle`.
      - name: log_edp_floored
        data_type: float
        description: log_edp, but no lower than ln(1e-12) = -27.6, so that it can be averaged. Null without a result.
      - name: caution
        data_type: varchar
        description: >-
          Why this EDP may mislead; null if nothing does. `asset_vol_above_equity`: the spread is mostly not credit
          risk, or the share count jumped. `spread_above_equity`: the horizon's spread on the debt exceeds the market
          cap. `set_by_drift`: a past return decides it. `below_barrier`: the assets are already under the default
          point. `few_peers`: under four. `dominant_peer`: one firm has over half the weight in the slope.
          `unlike_peers`: the slope is off the firm's own equity ratio by a factor of 1.5.
      - name: n_peers
        data_type: integer
        description: The other firms in the peer group that day. Null but for `miyoshi`.
      - name: peer_slope
        data_type: double
        description: The group's slope of market cap on market cap plus liabilities. Null but for `miyoshi`.
