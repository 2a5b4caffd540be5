select * from {{ ref('int_error_rates') }}
where not {{ is_pair() }}
order by all
