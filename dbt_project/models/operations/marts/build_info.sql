select
    timezone('UTC', cast('{{ run_started_at }}' as timestamptz)) as built_at,
    {{ setting('build.product_version') }} as product_version,
    {{ setting('build.format_version') }} as format_version,
    cast({{ setting('build.all_settings') }} as json) as settings,
    last_price_date as as_of_date,
    split_date,
    outcomes_known_through,
    (
        select agencies.agency from {{ ref('int_agencies') }} as agencies
        where agencies.is_primary
    ) as agency,
    (
        select count(*) from {{ ref('int_changed_days') }} as changed
        where not changed.is_gone
    ) as n_days_solved,
    {{ setting('reference.name') }} as reference_model,
    -- The hook add_studies fills these in.
    cast(null as integer) as studies_build_id,
    cast(null as timestamp) as studies_built_at,
    cast(null as date) as studies_as_of_date
from {{ ref('int_sample_dates') }}
