models:
  - name: forbearance_grid
    description: "One row per fit of rho and point of its grid: the error curve."
    config:
      meta: {key: &key [model, agency, grouping, segment, period, rho]}
    data_tests:
      - is_sound: {name: forbearance_grid_is_sound, arguments: {key: *key}}
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: agency
        data_type: varchar
        description: '{{ doc("agency") }}'
      - name: grouping
        data_type: varchar
        description: '{{ doc("grouping") }}'
      - name: segment
        data_type: varchar
        description: '{{ doc("segment") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: rho
        data_type: double
        description: The share of the default point below which assets are taken to mean default.
      - name: sse
        data_type: double
        description: '{{ doc("sse") }}'
      - name: n_obs
        data_type: bigint
        description: '{{ doc("n_obs") }}'
