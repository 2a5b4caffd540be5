with borrowers as (
    select
        days.firm_id,
        to_json(struct_pack({{ published_figures('days') }})) as figures
    from {{ ref('int_latest_days') }} as days
)

select * from {{ source('history', 'closed_loss_versions') }}
union all by name
select
    {{ closing_date() }} as close_date,
    {{ closing_time() }} as closed_at,
    loans.*,
    borrowers.figures
from {{ ref('expected_loss') }} as loans
left join borrowers on loans.firm_id = borrowers.firm_id and loans.model_pd_1y is not null
where {{ closing_date() }} is not null
