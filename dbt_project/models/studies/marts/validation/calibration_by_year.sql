select
    model,
    variant,
    sample,
    period,
    year,
    {{ calibration_totals() }}
from {{ ref('int_calibration_cells') }}
group by all
order by all
