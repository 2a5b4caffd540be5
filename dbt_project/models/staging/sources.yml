sources:
  - name: raw
    description: The input tables as `edp ingest` loaded them, one row per key, each with its file and line.
    database: store
    schema: raw
    tables:
      - name: prices
        description: Daily closes. Freshness is that of the latest price, not of the latest load.
        config:
          loaded_at_field: cast(date as timestamp)
          freshness:
            warn_after: {count: 5, period: day}
            error_after: {count: 35, period: day}
      - name: yield_curve
        description: Government yields by tenor.
        config:
          loaded_at_field: cast(date as timestamp)
          freshness:
            warn_after: {count: 7, period: day}
            error_after: {count: 35, period: day}
      - name: statements
        description: Balance sheets, each revision with the day it became known.
        config:
          loaded_at_field: cast(coalesce(available_on, period_end) as timestamp)
          freshness:
            warn_after: {count: 200, period: day}
            error_after: {count: 550, period: day}
      - {name: firms, description: "Names, industries, currencies and any other attributes."}
      - {name: splits, description: New shares per old share by ex-date.}
      - {name: bond_quotes, description: Yields and prices of single bonds.}
      - {name: bonds, description: Issuers and amounts outstanding of bonds.}
      - {name: spreads, description: Credit spreads by issuer.}
      - {name: ratings, description: The agencies' rating actions.}
      - {name: defaults, description: Default events.}
      - {name: default_rates, description: The agencies' default rates by rating.}
      - {name: rating_scales, description: The order of a lender's own grades.}
      - {name: exposures, description: Loans and other claims on firms.}
      - {name: overrides, description: Analysts' own probabilities.}
      - {name: fx_rates, description: Units of each currency per US dollar.}
      - {name: files, description: The loaded files.}
      - {name: findings, description: What the loader noticed in them.}
  - name: state
    description: What the store remembers between builds.
    database: store
    schema: state
    tables:
      - {name: build, description: One row with the number of this run and of the last complete one.}
  - name: history
    description: >-
      The rows so far of the marts that are kept for good. Each has its mart's columns, and grows by batches: the rows
      with one value of `kept_by`. A build's batch is added once it is published.
    database: store
    schema: history
    tables:
      - {name: build_history, config: {meta: {kept_by: build_id}}}
      - {name: pd_history, config: {meta: {kept_by: build_id}}}
      - {name: alerts, config: {meta: {kept_by: build_id}}}
      - {name: close_versions, config: {meta: {kept_by: closed_at}}}
      - {name: closed_loss_versions, config: {meta: {kept_by: closed_at}}}
      - {name: provision_change_versions, config: {meta: {kept_by: closed_at}}}
      - {name: last_daily_pd, description: "Every pd_1y of the last published build, to count the restated ones."}
