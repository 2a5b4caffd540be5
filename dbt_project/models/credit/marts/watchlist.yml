models:
  - name: watchlist
    description: >-
      One row per firm that still trades, is not in default on the last price date and gives a reason for concern.
    config:
      meta: {key: &key [firm_id]}
    data_tests:
      - is_sound:
          name: watchlist_is_sound
          arguments:
            key: *key
            holds:
              gives_reasons: reasons <> '' and (cautions is not null or not (is_stale or is_illiquid))
            ties_out:
              holds_each_firm_over_the_warning_level:
                total: sum(hash(firm_id))
                where: starts_with(reasons, 'PD of')
                to: ref('int_latest_figures')
                to_where: >-
                  pd_1y >= struct_extract(getvariable('settings'), 'watchlist.high_pd') and pd_1y < 1 and is_current and
                  not is_in_default and date >= as_of_date - 365
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: rank
        data_type: integer
        description: 1 for the highest pd_1y. Ties go by edp_1y, then by firm_id.
      - name: date
        data_type: date
        description: "Day of the figures: the firm's last with a result, at most a year old."
      - name: pd_1y
        data_type: double
        description: '{{ doc("pd_1y") }}'
      - name: reasons
        data_type: varchar
        description: Why the firm is listed, in words, separated by semicolons.
      - name: cautions
        data_type: varchar
        description: '{{ doc("cautions") }}'
      - name: as_of_date
        data_type: date
        description: The last price date of the market.
      - name: basis
        data_type: varchar
        description: '{{ doc("basis") }}'
      - name: edp_1y
        data_type: double
        description: '{{ doc("edp_1y") }}'
      - name: date_before
        data_type: date
        description: '{{ doc("date_before") }}'
      - name: edp_1y_before
        data_type: double
        description: edp_1y on that day.
      - name: implied_rating
        data_type: varchar
        description: '{{ doc("implied_rating") }}'
      - name: agency
        data_type: varchar
        description: >-
          The agency that gave agency_rating, else the one whose scale implied_rating is on, else `built_in`.
      - name: agency_rating
        data_type: varchar
        description: '{{ doc("agency_rating") }}'
      - name: notch_gap
        data_type: integer
        description: '{{ doc("notches_from_agency") }}'
      - name: is_edp_high
        data_type: boolean
        description: Whether edp_1y is at least evaluation.warning_edp.
      - name: is_pd_high
        data_type: boolean
        description: Whether pd_1y is at least evaluation.warning_edp.
      - name: is_rising
        data_type: boolean
        description: Whether pd_1y has grown by both watchlist.rise_factor and watchlist.min_rise since date_before.
      - name: is_below_agency
        data_type: boolean
        description: Whether notch_gap is at least watchlist.grade_gap.
      - name: is_stale
        data_type: boolean
        description: Whether the figures are over watchlist.stale_days old, or the firm's last price has no result.
      - name: is_illiquid
        data_type: boolean
        description: >-
          Whether the days without a trade reach checks.illiquid_share of the window, or checks.no_trade_run in a row.
      - name: pd_grade
        data_type: integer
        description: '{{ doc("pd_grade") }}'
      - name: pd_1y_before
        data_type: double
        description: pd_1y on date_before.
      - name: agency_rating_date
        data_type: date
        description: '{{ doc("agency_rating_date") }}'

unit_tests:
  - name: each_reason_starts_on_its_threshold
    model: watchlist
    overrides:
      vars:
        unit_test_settings:
          evaluation.warning_edp: "0.1::double"
          watchlist.high_pd: "0.125::double"
          watchlist.min_pd: "0.01::double"
          watchlist.rise_factor: "2"
          watchlist.min_rise: "0.03125"
          watchlist.grade_gap: "3"
    given:
      - input: ref('int_firm_cautions')
        format: sql
        rows: |
          select
              *, date '2021-12-31' as as_of_date, as_of_date - age as date, date - 91 as date_before,
              'hazard' as basis, 'BB' as implied_rating, 'JCR' as agency, 'BBB' as agency_rating, 0.5 as edp_1y,
              null as edp_1y_before, null as cautions, null as is_stale, null as is_illiquid, null as pd_grade,
              null as agency_rating_date, firm_id <> 'delisted' as is_current, firm_id = 'failed' as is_in_default
          from (
              values
              ('pd_on', 0.125::double, 0.125::double, null, 365),
              ('too_old', 0.125, 0.125, null, 366),
              ('delisted', 0.125, 0.125, null, 0),
              ('failed', 0.125, 0.125, null, 0),
              ('pd_under', 0.1249, 0.125, null, 0),
              ('rise_on', 0.0625, 0.03125, null, 0),
              ('not_doubled', 0.0799, 0.04, null, 0),
              ('rise_too_small', 0.0312, 0, null, 0),
              ('three_below', 0.01, 0.01, 3, 0),
              ('three_below_but_safe', 0.0099, 0.01, 3, 0),
              ('two_below', 0.01, 0.01, 2, 0)
          ) as firms (firm_id, pd_1y, pd_1y_before, notch_gap, age)
    expect:
      format: csv
      rows: |
        rank,firm_id,reasons
        1,pd_on,PD of 12.5% is at or above 12.5%
        2,rise_on,PD rose from 3.1% to 6.2% in 91 days
        3,three_below,Implied rating BB is 3 notches below the BBB from JCR
