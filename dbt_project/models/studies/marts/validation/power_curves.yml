models:
  - name: power_curves
    description: >-
      One row per model, variant, sample, period and point of the CAP curve (share_of_defaulted against share_flagged)
      and the ROC curve (against share_of_survivors). A curve has at most 202 points, to be joined by straight lines,
      and needs both defaults and survivors.
    config:
      meta: {key: &key [model, variant, sample, period, point]}
    data_tests:
      - is_sound:
          name: power_curves_is_sound
          arguments:
            key: *key
            ties_out:
              cover_each_accuracy_ratio:
                total: sum(hash(model, variant, sample, period))
                where: share_flagged = 1
                to: ref('discrimination')
                to_where: auc is not null
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("scored_model") }}'
      - name: variant
        data_type: varchar
        description: '{{ doc("variant") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("sample") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: point
        data_type: integer
        description: Position on the curve, from 1 at the origin.
      - name: share_flagged
        data_type: double
        description: Share of all rows that are flagged, riskiest first.
      - name: share_of_survivors
        data_type: double
        description: "Share of the surviving rows that are flagged: the type 2 rate."
      - name: share_of_defaulted
        data_type: double
        description: "Share of the defaulted rows that are flagged: 1 less the type 1 rate."
      - name: threshold
        data_type: double
        description: >-
          The EDP from which rows are flagged. Null at a point between two defaulted rows' scores, and at the ends.
