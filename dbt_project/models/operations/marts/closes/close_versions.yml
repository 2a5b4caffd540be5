models:
  - name: close_versions
    description: >-
      One row per run of `edp close`, kept for good, with the book's totals. A day that was replaced has several.
    config:
      tags: [closes]
      meta: {key: &key [closed_at]}
    data_tests:
      - is_sound: {name: close_versions_is_sound, arguments: {key: *key}}
    columns:
      - {name: close_date, data_type: date, description: '{{ doc("close_date") }}'}
      - {name: closed_at, data_type: timestamp, description: '{{ doc("closed_at") }}'}
      - name: book_date
        data_type: date
        description: >-
          The later of the last price and the last tape by close_date, from which lives are counted.
      - {name: currency, data_type: varchar, description: '{{ doc("book_currency") }}'}
      - {name: n_exposures, data_type: bigint, description: 'Open exposures with a result.'}
      - {name: exposure_at_default, data_type: double, description: 'Their total.'}
      - {name: stage_loss, data_type: double, description: 'Their provision. Null if there are none.'}
      - {name: n_left_out, data_type: bigint, description: 'Open exposures without a result.'}
      - {name: amount_left_out, data_type: double, description: 'Their total, as far as it is known.'}
      - {name: product_version, data_type: varchar, description: 'The release that made the close.'}
      - {name: reference_model, data_type: varchar, description: 'The name and digest of its reference model.'}
      - {name: settings, data_type: json, description: 'Its settings.'}
