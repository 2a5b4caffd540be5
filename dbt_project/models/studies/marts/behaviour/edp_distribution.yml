models:
  - name: edp_distribution
    description: >-
      One row per model, sampled date and band of EDP, counting the firms with a result that are not in default.
    config:
      meta: {key: &key [model, date, band]}
    data_tests:
      - is_sound:
          name: edp_distribution_is_sound
          arguments:
            key: *key
            ties_out:
              counts_each_scored_row:
                total: sum(n_firms)
                to: ref('int_sampled_edp')
                to_total: count(*)
                to_where: edp is not null and not is_in_default
    columns:
      - name: model
        data_type: varchar
        description: '{{ doc("model") }}'
      - name: date
        data_type: date
        description: The day, or with monthly sampling the market's last of the month.
      - name: band
        data_type: integer
        description: Number of the band, 1 being the safest.
      - name: edp_from
        data_type: double
        description: EDP from which the band starts.
      - name: edp_below
        data_type: double
        description: EDP below which it ends; the last band includes 1.
      - name: n_firms
        data_type: bigint
        description: Firms in the band.
      - name: n_illiquid
        data_type: bigint
        description: Those of them without a trade on at least checks.illiquid_share of the volatility window.
      - name: share
        data_type: double
        description: The band's share of the firms.
      - name: cumulative_share
        data_type: double
        description: Share of the firms in this band or a safer one.

unit_tests:
  - name: a_band_starts_at_its_edge_and_empty_bands_are_shown
    model: edp_distribution
    overrides: {vars: {unit_test_settings: {evaluation.bands: "[0.1, 0.5]::double[]"}}}
    given:
      - input: ref('int_sampled_edp')
        format: csv
        rows: |
          model,market_date,edp,is_in_default,is_illiquid
          m,1997-04-03,0.0999,false,true
          m,1997-04-03,0.1,false,false
          m,1997-04-03,0.9,true,false
    expect:
      format: csv
      rows: |
        band,n_firms,n_illiquid,cumulative_share
        1,1,1,0.5
        2,1,0,1
        3,0,0,1
