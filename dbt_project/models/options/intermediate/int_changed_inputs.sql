{{ config(materialized='table') }}

-- The rows of int_model_inputs that a model without a window must solve.
select inputs.* exclude (peers, trading_days, is_counted, price_event, price_event_date, price_event_factor)
from {{ ref('int_model_inputs') }} as inputs
semi join {{ ref('int_changed_days') }} as changed on inputs.firm_id = changed.firm_id and inputs.date = changed.date
