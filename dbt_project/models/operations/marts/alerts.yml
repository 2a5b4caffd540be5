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
          `defaulted`, `lost_result`, `joined_watchlist`, `downgraded`, `cured`, `regained_result`, `left_watchlist` or
          `upgraded`.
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
        description: "Reading order within the build, from 1: the worst news first."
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
