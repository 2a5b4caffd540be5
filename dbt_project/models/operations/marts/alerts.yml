models:
  - name: alerts
    description: >-
      One row per published build, firm and kind of change since the build before. The latest build's have the highest
      build_id in build_history. It is only ever added to.
    config:
      meta: {key: &key [build_id, firm_id, kind]}
    data_tests:
      - is_sound: {name: alerts_is_sound, arguments: {key: *key}}
    columns:
      - name: build_id
        data_type: integer
        description: Number of the published build, rising from 1.
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: kind
        data_type: varchar
        description: >-
          `defaulted`, `lost_result`, `joined_watchlist`, `downgraded`, `pd_rose` (a large move within a grade), `cured`,
          `regained_result`, `left_watchlist`, `upgraded` or `pd_fell`.
      - name: cause
        data_type: varchar
        description: >-
          What moved it most: `firm` (new days), `override`, `corrected_input` (a change to days already published) or `model` (a
          refit, a setting or an upgrade).
      - name: message
        data_type: varchar
        description: The change and its cause, in words.
      - name: priority
        data_type: integer
        description: >-
          Reading order within the build, from 1: bad news first, the material before the rest, by the move of the
          probability times the exposure, and then by the move alone.
      - name: previous_pd_1y
        data_type: double
        description: The final probability in the build before. Null without a result.
      - name: pd_1y
        data_type: double
        description: That in this build. Null without a result.
      - name: previous_grade
        data_type: integer
        description: The grade in the build before. Null like previous_pd_1y.
      - name: pd_grade
        data_type: integer
        description: That in this build. Null like pd_1y.
      - name: model_pd_1y
        data_type: double
        description: The model's probability in this build. Null without a result.
      - name: code
        data_type: varchar
        description: "{{ doc('message_code') }}"
      - name: message_values
        data_type: json
        description: "{{ doc('message_values') }}"
      - name: is_worse
        data_type: boolean
        description: Whether it is bad news. This and the next three are null in builds of releases before 0.3.
      - name: is_material
        data_type: boolean
        description: >-
          A default, a cure, a lost result, a new place on the watchlist, or a move that is large by the `alerts` settings.
      - name: driver
        data_type: varchar
        description: >-
          What moved the probability most: a driver of pd_drivers, or `override`. Null if it did not move, or with a
          default.
      - name: exposure
        data_type: double
        description: What the firm owed, in the loan book's currency. Null if it is no borrower.
