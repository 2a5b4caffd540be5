select
    severity,
    kind,
    firm_id,
    date,
    file_id,
    line,
    message,
    code,
    "values" as message_values  -- noqa: RF06
from {{ source('raw', 'findings') }}
