name: edp_warehouse
profile: edp
require-dbt-version: [">=1.11.0", "<2.0.0"]

flags:
  # The data is confidential.
  send_anonymous_usage_stats: false
  # Without its number, a run would lose track of what it changed.
  skip_nodes_if_on_run_start_fails: true

vars:
  # One line registers a model; its SQL is models/options/intermediate/int_edp_<name>.sql.
  #   needs_spread:  it has rows from a firm's first spread on.
  #   first_passage: default is a touch of the barrier at any time, not a shortfall at the horizon.
  #   ex_dividend:   its drift is measured on market caps, which dividends have already left.
  #   windowed:      a day's result depends on earlier days.
  #   cross_firm:    a firm's result depends on other firms, so it cannot be solved in a shard.
  edp_models:
    merton: {}
    boness: {}
    kmv: {}
    riv: {needs_spread: true}
    riv_drift: {needs_spread: true, windowed: true, ex_dividend: true}
    asset_hv: {needs_spread: true, windowed: true}
    miyoshi: {cross_firm: true}
    spread: {needs_spread: true}
    naive: {}
    iterative: {windowed: true, ex_dividend: true}
    duan_mle: {windowed: true, ex_dividend: true}
    first_passage: {first_passage: true}

  # Tags of the models that are empty unless one of these inputs has a row. `edp build` then leaves them out.
  optional_branches:
    loans: [exposures, overrides, fx_rates]
    rated: [ratings]
    overridden: [overrides]
    closes: [history.close_versions]

  # The inputs of pd_1y and of the implied rating, in the order of their terms. macros/pd_inputs.sql defines them.
  #   direction: 1 if more can only be worse, -1 if it can only be better.
  #   part_of:   the contribution to the log hazard that it is counted in. Without one, only ratings read it.
  #   limits:    within which `edp calibrate` holds it for the hazard.
  #   floor:     the same for a rating, whose line otherwise runs on to the weak side.
  #   is_core:   every result has it, and a missing input is estimated from what these add to the score.
  #   is_money:  it is the log of an amount, which a reference model reads in US dollars.
  pd_inputs:
    distance_to_default: {direction: -1, part_of: distance_to_default, limits: [-1, 8], is_core: true}
    log_debt_ratio: {direction: 1, part_of: leverage, limits: [-2, 3], is_core: true}
    log_volatility: {direction: 1, part_of: log_volatility, limits: [-1.9, 0.4], is_core: true}
    log_recent_volatility: {direction: 1, part_of: log_volatility, limits: [-1.9, 0.4]}
    past_return: {direction: -1, part_of: past_return, limits: [-1.4, 1]}
    drawdown: {direction: -1, part_of: past_return, limits: [-2.5, 0]}
    earnings: &earnings {direction: -1, part_of: profitability, limits: [-1, 0.45]}
    equity_burn: {direction: 1, part_of: profitability, limits: [0, 1]}
    cash_cover: &cash_cover {direction: -1, part_of: cash_ratio, limits: [0, 1]}
    cash_burn: &cash_burn {direction: 1, part_of: cash_ratio, limits: [0, 1]}
    dividend_cover: {direction: -1}
    # Agencies rate few firms worth under 300 million dollars, so nothing is known of what a smaller size costs.
    log_market_cap: &size {direction: -1, is_money: true, floor: 19.5}
    log_book_value: *size
    book_leverage: {direction: 1}
    is_in_yen: {direction: -1}

  # Those of a firm that is scored by its accounts alone.
  accounts_inputs:
    book_leverage: {direction: 1, part_of: leverage, limits: [0.1, 1], is_core: true}
    earnings: *earnings
    cash_cover: *cash_cover
    cash_burn: *cash_burn
    log_book_value: *size
    is_in_yen: {direction: -1}

# dbt would render a comment for every statement.
query-comment: null

on-run-start: "{{ open_run() }}"
on-run-end: "{{ close_run(results) }}"

# The plugin attaches two databases: `store` is private, and `warehouse` is what gets published.
models:
  edp_warehouse:
    +database: warehouse
    +schema: team
    +materialized: table
    +persist_docs: {relation: true, columns: true}
    # Each folder reads only those above it.
    staging: &private
      +database: store
      +schema: staging
      +materialized: view
      +persist_docs: {relation: false, columns: false}
    core: &layers
      intermediate: {<<: *private, +schema: intermediate}
      marts: {+schema: marts, +materialized: mart, +contract: {enforced: true}}
    options: *layers
    credit: *layers
    loans: {<<: *layers, +tags: [loans]}
    operations:
      <<: *layers
      routines: {+schema: edp_private, +materialized: routine}
    studies: *layers
