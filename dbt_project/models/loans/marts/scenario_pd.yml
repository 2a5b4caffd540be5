models:
  - name: scenario_pd
    description: >-
      One row per scenario and firm, with the model's probability after the shocks to its latest figures. Overrides are
      not in it.
    config:
      meta: {key: &key [scenario, firm_id]}
    data_tests:
      - is_sound: {name: scenario_pd_is_sound, arguments: {key: *key}}
    columns:
      - name: scenario
        data_type: varchar
        description: A scenario of the settings.
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: pd_1y
        data_type: double
        description: The one-year probability after the shocks. Null without a result.
      - name: base_pd_1y
        data_type: double
        description: That without them, as in firm_latest. Null without a result.
      - name: status
        data_type: varchar
        description: As in firm_latest.
      - name: share_price_change
        data_type: double
        description: Relative change of the share price that was applied.
      - name: volatility_change
        data_type: double
        description: Relative change of the equity volatility.
      - name: liabilities_change
        data_type: double
        description: Relative change of the liabilities.
      - name: rate_change
        data_type: double
        description: What was added to the rate that the firm pays on its liabilities.
      - name: has_own_figures
        data_type: boolean
        description: False without a share price to shock. Its odds then move as those of a stand-in listed firm do.
