select
    model,
    variant,
    sample,
    period,
    bucket,
    from_edp,
    to_edp,
    {{ calibration_totals() }}
from {{ ref('int_calibration_cells') }}
group by all
order by all
