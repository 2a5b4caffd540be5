models:
  - name: build_info
    description: One row, for the build that made these tables.
    config:
      meta: {key: &key [built_at]}
    data_tests:
      - is_sound: {name: build_info_is_sound, arguments: {key: *key}}
    columns:
      - name: built_at
        data_type: timestamp
        description: When the build started, in UTC.
      - name: product_version
        data_type: varchar
        description: Version of EDP Warehouse.
      - name: format_version
        data_type: integer
        description: Version of the store's format.
      - name: settings
        data_type: json
        description: Every setting that bears on the results, as JSON.
      - name: as_of_date
        data_type: date
        description: The last price date. Without prices, the day of the last statement or loan tape.
      - name: split_date
        data_type: date
        description: Last day of the first half.
      - name: outcomes_known_through
        data_type: date
        description: Day up to which defaults are taken to be known.
      - name: agency
        data_type: varchar
        description: The primary agency of the calibration. Null without ratings.
      - name: n_days_solved
        data_type: bigint
        description: Firm-days that were new or changed, and so solved, in this build.
      - name: reference_model
        data_type: varchar
        description: >-
          The reference model behind pd_1y: its file's name and the start of a digest of its figures.
      - name: studies_build_id
        data_type: integer
        description: >-
          The build that made the studies: this one, unless it skipped them. Null if that build was never published.
      - name: studies_built_at
        data_type: timestamp
        description: When that build started, in UTC.
      - name: studies_as_of_date
        data_type: date
        description: Its last price date.
