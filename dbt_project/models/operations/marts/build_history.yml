models:
  - name: build_history
    description: One row per published build, with what its figures rest on. It is only ever added to.
    config:
      meta: {key: &key [build_id]}
    data_tests:
      - is_sound: {name: build_history_is_sound, arguments: {key: *key}}
    columns:
      - name: build_id
        data_type: integer
        description: Number of the published build, rising from 1.
      - name: built_at
        data_type: timestamp
        description: When the build started, in UTC.
      - name: as_of_date
        data_type: date
        description: Its last price date.
      - name: product_version
        data_type: varchar
        description: Version of the product that built it.
      - name: reference_model
        data_type: varchar
        description: Name and digest of its reference model.
      - name: settings
        data_type: json
        description: Its settings.
      - name: n_restated_rows
        data_type: bigint
        description: >-
          Rows of firm_pd that the build before had published with another pd_1y, or that are gone. Null for the first
          build.
      - name: n_restated_firms
        data_type: bigint
        description: The firms of those rows. Null like it.
