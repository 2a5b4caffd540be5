select * exclude (n_obs, n_defaulted) from {{ ref('int_error_rates_at_type1') }}
where not {{ is_pair() }}
order by all
