select
    firm_id,
    months,
    driver,
    change,
    date_before,
    date,
    pd_1y_before,
    pd_1y,
    figure_before,
    figure,
    second_figure_before,
    second_figure
from {{ ref('int_pd_moves') }}
where months > 0
order by firm_id, months, abs(change) desc, driver
