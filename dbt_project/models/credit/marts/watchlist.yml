models:
  - name: watchlist
    description: >-
      One row per firm that is not in default and gives a reason for concern.
    config:
      meta: {key: &key [firm_id]}
    data_tests:
      - is_sound:
          name: watchlist_is_sound
          arguments:
            key: *key
            holds:
              gives_reasons: reasons <> '' and (cautions is not null or not (is_stale or is_illiquid is true))
            ties_out:
              holds_each_firm_over_the_warning_level:
                total: sum(hash(firm_id))
                where: starts_with(reasons, 'PD of') and not is_stale
                to: ref('int_latest_figures')
                to_where: >-
                  final_pd_1y >= struct_extract(getvariable('settings'), 'watchlist.high_pd') and not is_in_default and
                  not is_stale
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: rank
        data_type: integer
        description: 1 for the highest pd_1y. Ties go by edp_1y, then by firm_id.
      - name: date
        data_type: date
        description: "Day of the figures: the last with a result, or that from which the statement counts."
      - name: pd_1y
        data_type: double
        description: The final probability, as firm_latest.final_pd_1y.
      - name: reasons
        data_type: varchar
        description: Why the firm is listed, in words, separated by semicolons.
      - name: cautions
        data_type: varchar
        description: '{{ doc("cautions") }}'
      - name: as_of_date
        data_type: date
        description: As in build_info.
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
        description: Whether model_pd_1y has grown by both watchlist.rise_factor and watchlist.min_rise since date_before.
      - name: is_below_agency
        data_type: boolean
        description: Whether notch_gap is at least watchlist.grade_gap.
      - name: is_stale
        data_type: boolean
        description: Whether the figures are over watchlist.stale_days old, or carried.
      - name: is_illiquid
        data_type: boolean
        description: >-
          Whether the days without a trade reach checks.illiquid_share of the window, or checks.no_trade_run in a row.
      - name: pd_grade
        data_type: integer
        description: Its band on the master scale.
      - name: pd_1y_before
        data_type: double
        description: model_pd_1y on date_before.
      - name: agency_rating_date
        data_type: date
        description: '{{ doc("agency_rating_date") }}'
      - name: pd_source
        data_type: varchar
        description: "{{ doc('final_source') }}"
      - name: model_pd_1y
        data_type: double
        description: The model's probability. Null without a result.
      - name: reason_codes
        data_type: json
        description: "{{ doc('sentence_codes') }}"
      - name: caution_codes
        data_type: json
        description: "{{ doc('sentence_codes') }}"

unit_tests:
  - name: each_reason_starts_on_its_threshold
    model: watchlist
    overrides:
      vars:
        unit_test_settings:
          evaluation.warning_edp: "0.1::double"
          loans.stage_2_days_past_due: "30"
          watchlist.high_pd: "0.125::double"
          watchlist.min_pd: "0.01::double"
          watchlist.rise_factor: "2"
          watchlist.min_rise: "0.03125"
          watchlist.grade_gap: "3"
          watchlist.rise_days: "91"
          watchlist.distressed_spread_bp: "1000"
          watchlist.wide_spread_bp: "500"
          watchlist.widening_factor: "1.5"
    given:
      - input: ref('firm_panel')
        format: csv
        rows: |
          firm_id,date,bond_spread
          wider,2021-10-01,0.03125
          not_wider,2021-10-01,0.0334
          still_low,2021-10-01,0.01
      - input: ref('int_firm_cautions')
        format: sql
        rows: |
          select
              *, date '2021-12-31' as as_of_date, as_of_date - age as date, date as last_date, date as last_result_date,
              date - 91 as date_before, if(age > 0, 'no_price', null) as lapse, age > 0 as is_carried,
              coalesce(override, pd_1y) as final_pd_1y, if(override is null, 'model', 'override') as pd_source,
              'hazard' as basis, 'BB' as implied_rating, 'JCR' as agency, 'BBB' as agency_rating, 0.5 as edp_1y,
              null as edp_1y_before, []::struct(code varchar, message_values json, message varchar)[] as cautions,
              null as is_stale, null as is_illiquid, null as final_grade, null as agency_rating_date,
              firm_id = 'failed' as is_in_default, firm_id = 'owing' as is_owing, firm_id = 'impaired' as is_impaired,
              map { 'late': 31.0::double, 'not_late': 30 }[firm_id] as days_past_due
          from (
              values
              ('pd_on', 0.125::double, 0.125::double, null, 365, null::double, null::double),
              ('too_old', 0.125, 0.125, null, 366, null, null),
              ('owing', 0.004, 0.004, null, 366, null, null),
              ('failed', 0.125, 0.125, null, 0, null, null),
              ('pd_under', 0.1249, 0.125, null, 0, null, null),
              ('raised', 0.001, 0.001, null, 0, 0.5, null),
              ('lowered', 0.5, 0.5, null, 0, 0.001, null),
              ('rise_on', 0.0625, 0.03125, null, 0, null, null),
              ('not_doubled', 0.0799, 0.04, null, 0, null, null),
              ('rise_too_small', 0.0312, 0, null, 0, null, null),
              ('three_below', 0.01, 0.01, 3, 0, null, null),
              ('three_below_but_safe', 0.0099, 0.01, 3, 0, null, null),
              ('two_below', 0.01, 0.01, 2, 0, null, null),
              ('distressed', 0.003, 0.003, null, 0, null, 0.1),
              ('not_distressed', 0.003, 0.003, null, 0, null, 0.0999),
              ('wider', 0.002, 0.002, null, 0, null, 0.05),
              ('not_wider', 0.002, 0.002, null, 0, null, 0.05),
              ('still_low', 0.002, 0.002, null, 0, null, 0.0499),
              ('late', 0.0012, 0.0012, null, 0, null, null),
              ('not_late', 0.0012, 0.0012, null, 0, null, null),
              ('impaired', 0.0011, 0.0011, null, 0, null, null)
          ) as firms (firm_id, pd_1y, pd_1y_before, notch_gap, age, override, bond_spread)
    expect:
      format: csv
      rows: |
        rank,firm_id,reasons
        1,raised,"PD of 50.0%, set by an override, is at or above 12.5%"
        2,pd_on,PD of 12.5% is at or above 12.5%; Stopped trading on 2020-12-31
        3,rise_on,PD rose from 3.1% to 6.2% in 91 days
        4,three_below,Implied rating BB is 3 notches below the BBB from JCR
        5,owing,Stopped trading on 2020-12-30
        6,distressed,"Its bonds trade at a distressed spread of 1,000 bp"
        7,wider,Its spread widened from 312 to 500 bp
        8,late,A loan is 31 days past due
        9,impaired,The loan tape calls a loan impaired
