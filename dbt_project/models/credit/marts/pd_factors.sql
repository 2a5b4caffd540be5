select
    firm_id,
    driver,
    factor,
    figure,
    figure_before as typical_figure,
    pd_1y_before as typical_pd_1y
from {{ ref('int_pd_moves') }}
where months = 0 and figure_before is not null
order by firm_id, factor desc, driver
