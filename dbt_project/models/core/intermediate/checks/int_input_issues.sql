{{ config(materialized='table') }}

-- Every finding about the inputs, but for the loan book's.
select * from {{ ref('stg_findings') }}
union all by name
select * from {{ ref('int_price_issues') }}
union all by name
select * from {{ ref('int_statement_issues') }}
union all by name
select * from {{ ref('int_yield_issues') }}
union all by name
select * from {{ ref('int_rating_issues') }}
union all by name
select * from {{ ref('int_firm_issues') }}
union all by name
select * from {{ ref('int_split_issues') }}
union all by name
select * from {{ ref('int_price_event_issues') }}
union all by name
select * from {{ ref('int_panel_issues') }}
union all by name
select * from {{ ref('int_series_issues') }}
union all by name
select * from {{ ref('int_override_issues') }}
union all by name
select * from {{ ref('int_income_issues') }}
