models:
  - name: discrimination
    description: One row per model, variant, sample and period, with how well the EDP ranks defaults above survivors.
    config:
      meta: {key: &key [model, variant, sample, period]}
    data_tests:
      - is_sound:
          name: discrimination_is_sound
          arguments:
            key: *key
            holds:
              auc_is_a_share: auc is null or auc between 0 and 1
            ties_out:
              counts_each_scored_row:
                total: sum(n_obs)
                where: sample = 'all' and period = 'full'
                to: ref('int_scored_outcomes')
                to_total: count(*)
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: variant
        data_type: varchar
        description: '{{ doc("variant") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("sample") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
      - name: n_defaulted
        data_type: bigint
        description: '{{ doc("n_defaulted") }}'
      - name: auc
        data_type: double
        description: >-
          Chance that a defaulted row scores worse than a surviving one, ties counting half. Null without both kinds.
      - name: accuracy_ratio
        data_type: double
        description: "2 x auc - 1: 0 for chance, 1 for a perfect ranking."
      - name: top_decile_capture
        data_type: double
        description: Share of the defaulted rows that lie in the riskiest tenth. Null if none defaults.
