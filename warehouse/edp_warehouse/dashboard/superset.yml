# The dashboard. Its SQL must run on both PostgreSQL and DuckDB, with none of our functions.
# A dataset gives each column's label under its type. `params` are Superset's own for that kind of chart.
title: Credit risk

datasets:
  latest:
    sql: |
      select
          firm_id, name, industry, date, status, pd_1y, pd_grade, implied_rating, agency_rating, watchlist_rank,
          final_pd_1y, final_grade, pd_source, basis,
          coalesce(cautions, '') as cautions,
          concat_ws(' ', firm_id, name) as firm,
          case when is_current and not is_in_default then 1 else 0 end as is_trading,
          case
              when not is_in_default and (is_current or date is null or watchlist_rank is not null or pd_source = 'override')
              then 1 else 0
          end as is_followed
      from marts.firm_latest
    text:
      firm: Firm
      firm_id: ID
      name: Name
      industry: Industry
      status: Status
      pd_source: Source
      basis: Model's basis
      implied_rating: Implied rating
      agency_rating: Agency rating
      cautions: Cautions
    numbers:
      final_pd_1y: 1-year PD
      final_grade: PD grade
      pd_1y: Model's PD
      pd_grade: Model's grade
      watchlist_rank: Watchlist rank
      is_trading: Has current inputs
      is_followed: Is followed
    dates: {date: Date}
    metrics:
      Firms: sum(is_followed)
      On the watchlist: count(watchlist_rank)
      Without a result: sum(case when final_pd_1y is null then is_followed else 0 end)
      Mean PD: avg(case when is_followed = 1 then final_pd_1y end)
      Risk order: coalesce(max(is_followed * final_pd_1y), -1)

  alerts:
    sql: |
      select concat_ws(' ', alerts.firm_id, firms.name) as firm, alerts.priority, alerts.message
      from marts.alerts as alerts
      left join marts.firms as firms on alerts.firm_id = firms.firm_id
      where alerts.build_id = (select max(build_id) from marts.build_history)
    text: {firm: Firm, message: What changed}
    numbers: {priority: Priority}

  days:
    sql: |
      select concat_ws(' ', firms.firm_id, firms.name) as firm, pd.date, pd.pd_1y, panel.close, panel.equity_vol,
          panel.market_cap, panel.total_liabilities
      from marts.firms as firms
      inner join marts.firm_pd as pd on firms.firm_id = pd.firm_id
      left join marts.firm_panel as panel on pd.firm_id = panel.firm_id and pd.date = panel.date
    text: {firm: Firm}
    numbers:
      pd_1y: 1-year PD
      close: Share price
      equity_vol: Equity volatility
      market_cap: Market cap
      total_liabilities: Total liabilities
    dates: {date: Date}
    metrics:
      PD: max(pd_1y)
      Volatility: max(equity_vol)
      Market capitalisation: max(market_cap)
      Liabilities: max(total_liabilities)

  months:
    sql: |
      select terms.month, firms.industry, terms.cumulative_pd as pd_1y, edp.log_edp_floored
      from marts.pd_term_structure as terms
      inner join marts.firms as firms on terms.firm_id = firms.firm_id
      left join marts.firm_edp as edp
          on terms.firm_id = edp.firm_id and terms.date = edp.date and edp.model = 'merton'
      where terms.horizon_months = 12 and not terms.is_in_default
    text: {industry: Industry}
    numbers: {pd_1y: 1-year PD, log_edp_floored: "Log of Merton's EDP"}
    dates: {month: Month}
    metrics:
      Mean PD: avg(pd_1y)
      Median PD: percentile_cont(0.5) within group (order by pd_1y)
      Geometric mean EDP: exp(avg(log_edp_floored))

  loans:
    sql: |
      select loans.exposure_id, concat_ws(' ', loans.firm_id, firms.name) as firm, loans.portfolio, loans.currency,
          loans.amount, loans.pd_1y, loans.expected_loss_1y, loans.lifetime_expected_loss, loans.stage_loss, loans.status,
          coalesce('Stage ' || cast(loans.stage as varchar), 'No result') as stage
      from marts.expected_loss as loans
      left join marts.firms as firms on loans.firm_id = firms.firm_id
    text: {exposure_id: Exposure, firm: Firm, portfolio: Portfolio, currency: Currency, status: Status, stage: Stage}
    numbers:
      amount: Amount
      pd_1y: 1-year PD
      expected_loss_1y: Expected loss
      lifetime_expected_loss: Lifetime loss
      stage_loss: Loss at its stage
    metrics:
      Loans: count(*)
      Exposure: sum(amount)
      1-year loss: sum(expected_loss_1y)
      Lifetime loss: sum(lifetime_expected_loss)
      Provision: sum(stage_loss)

  risk:
    sql: |
      select portfolio, scenario, confidence, currency, expected_loss, value_at_risk, expected_shortfall,
          amount_left_out, case when portfolio = 'all' then 1 else 0 end as is_whole_book
      from marts.portfolio_risk
    text: {portfolio: Portfolio, scenario: Scenario, currency: Currency}
    numbers:
      is_whole_book: Is the whole book
      confidence: Confidence
      expected_loss: Expected loss
      value_at_risk: Value at risk
      expected_shortfall: Expected shortfall
      amount_left_out: Exposure left out

shared:
  number: &number {viz_type: big_number_total, y_axis_format: ",d", header_font_size: 0.4, subtitle_font_size: 0.15}
  rows: &rows
    viz_type: table
    query_mode: raw
    row_limit: 10000
    show_cell_bars: false
    allow_render_html: false
    table_timestamp_format: "%Y-%m-%d"
  totals: &totals {<<: *rows, query_mode: aggregate, order_desc: true}
  line: &line
    viz_type: echarts_timeseries_line
    x_axis: date
    time_grain_sqla: P1D
    row_limit: 50000
    show_legend: true
    rich_tooltip: true
    x_axis_time_format: "%Y-%m"
    tooltipTimeFormat: "%Y-%m-%d"
    y_axis_format: .2%
  bar: &bar {viz_type: echarts_timeseries_bar, row_limit: 1000, show_legend: false, show_value: true}
  percent: &percent {d3NumberFormat: .2%, d3SmallNumberFormat: .2%}
  money: &money {d3NumberFormat: ",.0f", d3SmallNumberFormat: ",.0f"}
  followed: &followed [{expressionType: SQL, clause: WHERE, sqlExpression: is_followed = 1}]

tabs:
  - id: today
    title: Today
    rows:
      - height: 19
        charts:
          - {title: Firms followed, dataset: latest, width: 3, params: {<<: *number, metric: Firms}}
          - {title: On the watchlist, dataset: latest, width: 3, params: {<<: *number, metric: On the watchlist}}
          - {title: Without a result, dataset: latest, width: 3, params: {<<: *number, metric: Without a result}}
          - {title: Mean 1-year PD, dataset: latest, width: 3, params: {<<: *number, metric: Mean PD, y_axis_format: .2%}}
      - height: 62
        charts:
          - title: Firms by 1-year PD
            dataset: latest
            width: 12
            params:
              <<: *rows
              include_search: true
              all_columns: [firm, industry, date, final_pd_1y, final_grade, pd_source, pd_1y, implied_rating, agency_rating, watchlist_rank, status, cautions]
              order_by_cols: ['["final_pd_1y", false]']
              adhoc_filters: *followed
              column_config: {final_pd_1y: *percent, pd_1y: *percent}
      - height: 40
        charts:
          - title: Alerts since the build before
            dataset: alerts
            width: 12
            params: {<<: *rows, all_columns: [priority, firm, message], order_by_cols: ['["priority", true]']}

  - id: firm
    title: A firm's history
    filter: {title: Firm, dataset: latest, column: firm, order: Risk order}
    rows:
      - height: 20
        charts:
          - title: Latest figures
            dataset: latest
            width: 12
            params:
              <<: *rows
              all_columns: [firm, date, final_pd_1y, final_grade, pd_source, pd_1y, basis, implied_rating, agency_rating, status, cautions]
              column_config: {final_pd_1y: *percent, pd_1y: *percent}
      - height: 42
        charts:
          - title: The model's 1-year PD
            dataset: days
            width: 12
            params: {<<: *line, metrics: [PD], show_legend: false}
      - height: 42
        charts:
          - title: Market cap against liabilities
            dataset: days
            width: 6
            params: {<<: *line, metrics: [Market capitalisation, Liabilities], y_axis_format: SMART_NUMBER}
          - title: Equity volatility
            dataset: days
            width: 6
            params: {<<: *line, metrics: [Volatility], show_legend: false, y_axis_format: .0%}

  - id: market
    title: The market
    rows:
      - height: 48
        charts:
          - title: PD of the firms not in default
            dataset: months
            width: 6
            params: {<<: *line, x_axis: month, metrics: [Mean PD, Median PD]}
          - title: Merton's EDP, geometric mean
            dataset: months
            width: 6
            params: {<<: *line, x_axis: month, metrics: [Geometric mean EDP], show_legend: false, y_axis_format: .2~p}
      - height: 48
        charts:
          - title: Firms by PD grade (1 is the safest)
            dataset: latest
            width: 6
            params: {<<: *bar, x_axis: final_grade, xAxisForceCategorical: true, metrics: [Firms], adhoc_filters: *followed}
          - title: Mean PD by industry
            dataset: latest
            width: 6
            params:
              <<: *bar
              x_axis: industry
              metrics: [Mean PD]
              adhoc_filters: *followed
              orientation: horizontal
              x_axis_sort: Mean PD
              x_axis_sort_asc: true
              y_axis_format: .1%

  - id: book
    title: The loan book
    rows:
      - height: 48
        charts:
          - title: Loans by stage
            dataset: loans
            width: 6
            params:
              <<: *totals
              groupby: [stage, currency]
              metrics: [Loans, Exposure, 1-year loss, Provision]
              column_config: &loan_formats {Exposure: *money, 1-year loss: *money, Provision: *money}
          - title: Borrowers by expected loss
            dataset: loans
            width: 6
            params:
              <<: *totals
              groupby: [firm, currency]
              metrics: [1-year loss, Exposure]
              column_config: *loan_formats
      - height: 56
        charts:
          - title: Loss in a year, base against stress
            dataset: risk
            width: 12
            params:
              <<: *rows
              all_columns: [portfolio, scenario, confidence, currency, expected_loss, value_at_risk, expected_shortfall, amount_left_out]
              order_by_cols: ['["is_whole_book", false]', '["portfolio", true]', '["confidence", false]', '["value_at_risk", true]']
              column_config:
                confidence: {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
                expected_loss: *money
                value_at_risk: *money
                expected_shortfall: *money
                amount_left_out: *money
